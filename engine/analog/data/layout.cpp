#include "engine/analog/data/layout.hpp"

#include <fmt/core.h>
#include <fmt/format.h>

#include "engine/base/partition.hpp"
#include "engine/base/validation.hpp"
#include "engine/base/vectors.hpp"
#include "engine/base/words.hpp"
#include "engine/geometry/box_index.hpp"

namespace tollway::layout {

Coord Layout::pitch() const {
  Coord least = geo::maxCoord;
  for (const Layer& layer : layers) least = std::min(least, layer.width + layer.spacing);
  return least;
}

bool Layout::hasProcess() const {
  return grid > 1 || std::ranges::any_of(
                         layers, [](const Layer& layer) { return layer.via || layer.minArea > 0; });
}

std::vector<Rect> NetWiring::metal() const {
  std::vector<Rect> all = wires;
  append(all, pads);
  return all;
}

NetWiring mirrored(const NetWiring& wiring, const Symmetry& about) {
  NetWiring image = wiring;
  for (std::vector<Rect>* rects : {&image.wires, &image.vias, &image.pads})
    for (Rect& rect : *rects) rect = about.imageOf(rect);
  return image;
}

bool joins(const Box& a, const Box& b, Coord width) {
  const Box contact = overlapOf(a, b);
  const Point diagonal = contact.high - contact.low;
  return !contact.empty() && geo::dot(diagonal, diagonal) >= geo::Wide{width} * width;
}

bool closerThan(const Box& a, const Box& b, Coord spacing) {
  const Point gap = gapBetween(a, b);
  return geo::dot(gap, gap) < geo::Wide{spacing} * spacing;
}

std::vector<Rect> givenMetal(const Net& net) {
  std::vector<Rect> metal;
  metal.reserve(net.pins.size() + net.fixed.size());
  for (const Pin& pin : net.pins) metal.push_back(pin.rect);
  metal.insert(metal.end(), net.fixed.begin(), net.fixed.end());
  return metal;
}

std::vector<int> conductors(const Layout& layout, const std::vector<Rect>& metal,
                            const std::vector<Rect>& vias) {
  const int count = static_cast<int>(metal.size());
  Box bounds;
  for (const Rect& rect : metal) bounds.include(rect.box);
  geo::BoxIndex index(bounds, metal.size());
  Partition parts(count);
  for (int i = 0; i < count; ++i) {
    const int layer = metal[i].layer;
    const Box& box = metal[i].box;
    index.forEach(box, [&](int other) {
      if (metal[other].layer == layer && joins(box, metal[other].box, layout.layers[layer].width))
        parts.unite(i, other);
    });
    index.insert(i, box);
  }
  for (const Rect& via : vias) {
    std::array<int, 2> ends{count, count};
    index.forEach(via.box, [&](int i) {
      const int end = metal[i].layer - via.layer;
      if ((end == 0 || end == 1) && metal[i].box.contains(via.box)) ends[end] = std::min(ends[end], i);
    });
    if (ends[0] < count && ends[1] < count) parts.unite(ends[0], ends[1]);
  }
  return parts.labels();
}

std::string describe(const Layout& layout, const Rect& rect) {
  return fmt::format("{} ({}, {})-({}, {})", printable(layout.layers[rect.layer].name), rect.box.low.x,
                     rect.box.low.y, rect.box.high.x, rect.box.high.y);
}

std::string describe(const Layout& layout, const Pin& pin) {
  return pin.name.empty() ? "at " + describe(layout, pin.rect) : inQuotes(pin.name);
}

void validate(const Layout& layout) {
  requireLayerCount(layout.layerCount());
  if (layout.area.empty()) throw Error("the layout's area is empty");
  const auto fits = [&](const Rect& rect) {
    return isIndexIn(rect.layer, layout.layers) && !rect.box.empty();
  };
  requireOfEach(layout.layers, "layers", "needs a width above 0, and a spacing of at least 0",
                [](const Layer& layer) { return layer.width > 0 && layer.spacing >= 0; });
  if (layout.grid < 1) throw Error("the layout's grid must be at least 1");
  requireOfEach(layout.layers, "layers", "needs a via rule whose cut and spacing are whole steps of the grid",
                [&](const Layer& layer) {
                  return !layer.via ||
                         std::ranges::all_of(
                             std::array{layer.via->cut.x, layer.via->cut.y, layer.via->spacing},
                             [&](Coord length) { return length > 0 && length % layout.grid == 0; });
                });
  requireOfEach(layout.blocks, "blocks", "is empty, or on no layer of the layout", fits);
  requireOfEach(
      layout.nets, "nets", "has a rectangle that is empty, or on no layer of the layout",
      [&](const Net& net) {
        return std::ranges::all_of(net.pins, fits, &Pin::rect) && std::ranges::all_of(net.fixed, fits);
      });
  requireOfEach(layout.symmetries, "symmetries", "needs two of the layout's nets", [&](const Symmetry& pair) {
    return isIndexIn(pair.first, layout.nets) && isIndexIn(pair.second, layout.nets);
  });
}

void validate(const Layout& layout, const Wiring& wiring) {
  if (wiring.size() != layout.nets.size())
    throw Error(fmt::format("the wiring has {} nets, and the layout {}", wiring.size(), layout.nets.size()));
  const auto below = [](int layers) {
    return [layers](const Rect& rect) { return rect.layer >= 0 && rect.layer < layers; };
  };
  requireOfEach(wiring, "wiring", "has a wire or via beyond the layout's layers", [&](const NetWiring& net) {
    return std::ranges::all_of(net.metal(), below(layout.layerCount())) &&
           std::ranges::all_of(net.vias, below(layout.layerCount() - 1));
  });
}

}  // namespace tollway::layout
