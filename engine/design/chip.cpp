#include "engine/design/chip.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tollway {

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

std::string Chip::edgeName(std::uint32_t edge) const {
  const auto axis = static_cast<Axis>(edge / nodeCount());
  const Tile t = tileOf(edge % nodeCount());
  if (axis == Axis::Z) return fmt::format("vias in tile ({},{})", t.x, t.y);
  std::string name =
      fmt::format("edge ({},{})-({},{})", t.x, t.y, t.x + (axis == Axis::X), t.y + (axis == Axis::Y));
  return layers.size() > 1 ? fmt::format("{} on layer {}", name, t.layer + 1) : name;
}

std::vector<Amount> Chip::capacities() const {
  std::vector<Amount> capacity(std::size_t{2} * nodeCount());
  auto alongX = capacity.begin();
  auto alongY = alongX + nodeCount();
  for (const Layer& layer : layers) {
    for (int y = 0; y < rows; ++y, alongX += columns, alongY += columns) {
      std::fill_n(alongX, columns - 1, layer.horizontal);
      if (y + 1 < rows) std::fill_n(alongY, columns, layer.vertical);
    }
  }
  for (const Adjustment& change : adjustments) capacity[edgeOf(change.from, change.axis)] = change.capacity;
  return capacity;
}

}  // namespace tollway
