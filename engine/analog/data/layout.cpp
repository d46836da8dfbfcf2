#include "engine/analog/data/layout.hpp"

#include <fmt/format.h>

#include "engine/base/partition.hpp"
#include "engine/base/words.hpp"
#include "engine/geometry/box_index.hpp"

namespace tollway::layout {

Coord Layout::pitch() const {
  Coord least = geo::maxCoord;
  for (const Layer& layer : layers) least = std::min(least, layer.width + layer.spacing);
  return least;
}

NetWiring mirrored(const NetWiring& wiring, Coord twiceAxis) {
  NetWiring image = wiring;
  for (Rect& wire : image.wires) wire = mirrored(wire, twiceAxis);
  for (Rect& via : image.vias) via = mirrored(via, twiceAxis);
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
      if (metal[other].layer == layer && joins(box, metal[other].box, layout.layers[layer].width)) {
        parts.unite(i, other);
      }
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
  std::vector<int> lowest(count);
  for (int i = 0; i < count; ++i) lowest[i] = parts.find(i);
  return lowest;
}

std::string describe(const Layout& layout, const Rect& rect) {
  return fmt::format("{} ({}, {})-({}, {})", printable(layout.layers[rect.layer].name), rect.box.low.x,
                     rect.box.low.y, rect.box.high.x, rect.box.high.y);
}

std::string describe(const Layout& layout, const Pin& pin) {
  return pin.name.empty() ? "at " + describe(layout, pin.rect) : inQuotes(pin.name);
}

}  // namespace tollway::layout
