#include "engine/chip/data/chip.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/validation.hpp"

namespace tollway {

void Chip::validate() const {
  const auto require = validator("chip");
  const auto within = [](std::int64_t value, std::int64_t low, std::int64_t high) {
    return value >= low && value <= high;
  };
  require(within(columns, 1, limits::gridSide) && within(rows, 1, limits::gridSide) &&
              within(std::ssize(layers), 1, limits::layers) &&
              std::ssize(layers) * rows * columns <= limits::gridNodes,
          "the grid is empty, or past the limits");
  Amount widest = 0;
  for (const Layer& layer : layers) {
    require(within(layer.horizontal, 0, limits::capacity) && within(layer.vertical, 0, limits::capacity) &&
                within(layer.minWidth, 1, limits::width) && within(layer.spacing, 0, limits::width),
            "a layer's figures are out of range");
    widest = std::max(widest, layer.minWidth + layer.spacing);
  }
  std::int64_t totalWidth = 0;
  for (const Net& net : nets) {
    require(within(net.width, 0, limits::width) && std::size_t{net.firstPin} + net.pinCount <= pins.size(),
            "a net's width or pins are out of range");
    totalWidth += net.width + widest;
  }
  require(totalWidth <= limits::totalWidth, "the nets' widths add up to more than the limit of 1000000000");
  require(std::ranges::all_of(pins, [&](Tile pin) { return holds(pin); }), "a pin lies outside the grid");
  require(edgeCapacities.empty() || edgeCapacities.size() == std::size_t{2} * nodeCount(),
          "edgeCapacities needs two figures for each tile of each layer, or none");
  require(std::ranges::all_of(edgeCapacities, [&](Amount held) { return within(held, 0, limits::capacity); }),
          "an edge's capacity is out of range");
  for (const Adjustment& change : adjustments) {
    require(holds(change.from) && change.axis != Axis::Z && within(change.capacity, 0, limits::capacity),
            "an adjustment is out of range");
  }
}

void Chip::validate(const ChipWiring& wiring) const {
  const auto straight = [&](const ChipSegment& s) {
    const int moved = int{s.from.x != s.to.x} + int{s.from.y != s.to.y} + int{s.from.layer != s.to.layer};
    return holds(s.from) && holds(s.to) && moved == 1 && s.length() > 0;
  };
  const bool listed = wiring.netCount() == nets.size() && std::ranges::is_sorted(wiring.starts) &&
                      wiring.starts.back() <= wiring.segments.size();
  if (!listed || !std::ranges::all_of(wiring.segments, straight))
    throw Error("invalid wiring: it needs a list of straight, rising segments within the grid for each net");
}

void Chip::addNet(std::string name, std::span<const Tile> netPins, Amount width) {
  nets.push_back({std::move(name), static_cast<std::int64_t>(nets.size()), width,
                  static_cast<std::uint32_t>(pins.size()), static_cast<std::uint32_t>(netPins.size())});
  pins.insert(pins.end(), netPins.begin(), netPins.end());
}

bool Chip::inOneColumn(const Net& net) const {
  const auto all = pinsOf(net);
  return std::ranges::all_of(all, [&](Tile pin) { return pin.x == all[0].x && pin.y == all[0].y; });
}

Tile Chip::tileOf(std::uint32_t node) const {
  const std::uint32_t row = node / columns;
  return {static_cast<std::int16_t>(node % columns), static_cast<std::int16_t>(row % rows),
          static_cast<std::int16_t>(row / rows)};
}

std::string Chip::layerName(int layer) const {
  return layers[layer].name.empty() ? std::to_string(layer + 1) : layers[layer].name;
}

std::string Chip::edgeName(std::uint32_t edge) const {
  const auto axis = static_cast<Axis>(edge / nodeCount());
  const Tile t = tileOf(edge % nodeCount());
  if (axis == Axis::Z) return fmt::format("vias in tile ({},{})", t.x, t.y);
  std::string name =
      fmt::format("edge ({},{})-({},{})", t.x, t.y, t.x + (axis == Axis::X), t.y + (axis == Axis::Y));
  return layers.size() > 1 ? fmt::format("{} on layer {}", name, layerName(t.layer)) : name;
}

std::vector<Amount> Chip::capacities() const {
  std::vector<Amount> capacity = edgeCapacities;
  capacity.resize(std::size_t{2} * nodeCount());
  auto alongX = capacity.begin();
  auto alongY = alongX + nodeCount();
  for (const Layer& layer : layers) {
    for (int y = 0; y < rows && edgeCapacities.empty(); ++y, alongX += columns, alongY += columns) {
      std::fill_n(alongX, columns - 1, layer.horizontal);
      if (y + 1 < rows) std::fill_n(alongY, columns, layer.vertical);
    }
  }
  for (const Adjustment& change : adjustments) capacity[edgeOf(change.from, change.axis)] = change.capacity;
  return capacity;
}

}  // namespace tollway
