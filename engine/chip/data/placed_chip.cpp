#include "engine/chip/data/placed_chip.hpp"

#include "engine/base/validation.hpp"

namespace tollway {
namespace {

bool isCoordinate(Dbu value) {
  return value >= -PlacedChip::maxCoordinate && value <= PlacedChip::maxCoordinate;
}

bool isShapeOf(const PlacedChip& chip, const LayerRect& rect) {
  return isIndexIn(rect.layer, chip.layers) && rect.left <= rect.right && rect.bottom <= rect.top &&
         isCoordinate(rect.left) && isCoordinate(rect.right) && isCoordinate(rect.bottom) &&
         isCoordinate(rect.top);
}

}  // namespace

void PlacedChip::validate() const {
  requireLayerCount(static_cast<int>(layers.size()));
  const auto isShape = [&](const LayerRect& rect) { return isShapeOf(*this, rect); };
  const auto isMetal = [&](const FixedMetal& metal) { return isShape(metal.rect) && metal.spacing >= 0; };
  validator("placed chip")(unitsPerMicron > 0 && isShape(die) && die.left < die.right && die.bottom < die.top,
                           "it needs units and a die area");
  requireOfEach(
      layers, "layers", "needs a width and a pitch, and its tracks in rising order",
      [](const Layer& layer) {
        return layer.width > 0 && layer.spacing >= 0 && layer.pitch > 0 &&
               std::ranges::is_sorted(layer.tracks);
      });
  requireOfEach(
      masters, "masters", "has a shape that is out of range",
      [&](const Master& master) {
        return std::ranges::all_of(master.obstructions, isMetal) &&
               std::ranges::all_of(
                   master.pins,
                   [&](const MasterPin& pin) { return std::ranges::all_of(pin.shapes, isShape); });
      });
  requireOfEach(cells, "cells", "has no master, or lies out of range", [&](const Cell& cell) {
    return cell.master < masters.size() && isCoordinate(cell.transform.x) && isCoordinate(cell.transform.y);
  });
  requireOfEach(fixedMetal, "fixedMetal", "is out of range", isMetal);
  requireOfEach(rules, "rules", "needs a width and a spacing for each layer", [&](const WireRule& rule) {
    return rule.widths.size() == layers.size() && rule.spacings.size() == layers.size();
  });
  requireOfEach(
      pins, "pins", "is no pin of a cell, or has no shape",
      [&](CellPin pin) {
        if (pin.cell >= cells.size()) return false;
        const std::vector<MasterPin>& all = masters[cells[pin.cell].master].pins;
        return pin.pin < all.size() && !all[pin.pin].shapes.empty();
      });
  requireOfEach(
      nets, "nets", "has pins or a rule that are out of range",
      [&](const Net& net) {
        return std::size_t{net.firstPin} + net.pinCount <= pins.size() &&
               (net.rule == -1 || isIndexIn(net.rule, rules));
      });
  requireOfEach(laidWires, "laidWires", "is of no net, or out of range", [&](const LaidWire& wire) {
    return wire.net < nets.size() && std::ranges::all_of(wire.metal, isShape) &&
           std::ranges::all_of(wire.vias, isShape);
  });
}

std::string plainName(std::string_view name) {
  std::string plain(name);
  std::erase(plain, '\\');
  return plain;
}

void RouteGuides::validate(const PlacedChip& chip) const {
  validator("guides")(netCount() == chip.nets.size() && std::ranges::is_sorted(starts) &&
                          starts.back() <= rects.size() &&
                          std::ranges::all_of(
                              rects, [&](const LayerRect& rect) { return isShapeOf(chip, rect); }),
                      "they need a list of rectangles on the chip's layers for each net");
}

}  // namespace tollway
