#include "engine/analog/route/via_shapes.hpp"

#include "engine/analog/data/process.hpp"

namespace tollway::layout {
namespace {

constexpr Coord mostCutsDrawnInRow = 64;

Box boxAboutOrigin(Point size, Coord grid) {
  const Point low{-lowHalf(size.x, grid), -lowHalf(size.y, grid)};
  return {low, low + size};
}

}  // namespace

Box ViaShapes::cuts(int lowerLayer) const {
  const Coord wire = std::min(widthOn(lowerLayer), widthOn(lowerLayer + 1));
  const std::optional<ViaRule>& rule = layout_->layers[lowerLayer].via;
  if (!rule) return wireBetween({}, {}, wire, layout_->grid);
  const Coord room = wire - 2 * std::max(rule->below.least, rule->above.least);
  const auto length = [&](Coord cut) {
    const Coord step = cut + rule->spacing;
    return std::clamp<Coord>((room + rule->spacing) / step, 1, mostCutsDrawnInRow) * step - rule->spacing;
  };
  return boxAboutOrigin({length(rule->cut.x), length(rule->cut.y)}, layout_->grid);
}

Box ViaShapes::pad(int layer, PadKind kind) const {
  Box pad = wireBetween({}, {}, widthOn(layer), layout_->grid);
  const int lower = kind.viaGoesUp ? layer : layer - 1;
  if (lower < 0 || lower + 1 == layout_->layerCount()) return pad;
  const Coord grid = layout_->grid;
  const bool upright = layout_->layers[layer].direction == Direction::vertical;
  const auto along = upright ? &Point::y : &Point::x, across = upright ? &Point::x : &Point::y;
  if (const std::optional<ViaRule>& rule = layout_->layers[lower].via) {
    const ViaEnclosure& enclosure = kind.viaGoesUp ? rule->below : rule->above;
    Point by;
    by.*along = ceilToGrid(std::max(enclosure.ends, enclosure.least), grid);
    by.*across = ceilToGrid(enclosure.least, grid);
    pad.include(Box{cuts(lower).low - by, cuts(lower).high + by});
  }
  const Point size = pad.high - pad.low;
  const Coord wanted = kind.minArea ? layout_->layers[layer].minArea : 0;
  const Coord missing = (wanted + size.*across - 1) / size.*across - size.*along;
  const Coord more = ceilToGrid((std::max<Coord>(missing, 0) + 1) / 2, grid);
  pad.low.*along -= more;
  pad.high.*along += more;
  return pad;
}

Point ViaShapes::room(int layer, PadKind kind) const {
  Box box = pad(layer, kind);
  if (!kind.viaGoesUp && layer > 0) {
    if (const std::optional<ViaRule>& rule = layout_->layers[layer - 1].via)
      box.include(
          cuts(layer - 1).grown(std::max<Coord>(0, rule->spacing - layout_->layers[layer].spacing + 1) / 2));
  }
  return Point{ceilToGrid(std::max(-box.low.x, box.high.x), layout_->grid),
               ceilToGrid(std::max(-box.low.y, box.high.y), layout_->grid)} *
         2;
}

Layout withWidthsOnGrid(Layout layout) {
  for (Layer& layer : layout.layers) layer.width = ceilToGrid(layer.width, layout.grid);
  for (Net& net : layout.nets) net.width = ceilToGrid(net.width, layout.grid);
  return layout;
}

}  // namespace tollway::layout
