#include "engine/chip/route/grid.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace tollway {
namespace {

int viasBy(const Grid& grid, int from, int low, int high, int needs) {
  if (needs == 0) return std::max({0, low - from, from - high});
  int fewest = UINT8_MAX;
  for (int layer = 0; layer < grid.layerCount(); ++layer) {
    const int served = needs & (int{grid.layers[layer].alongX} | int{grid.layers[layer].alongY} << 1);
    if (served != 0)
      fewest = std::min(fewest, std::abs(from - layer) + viasBy(grid, layer, low, high, needs & ~served));
  }
  return fewest;
}

void fillViaTable(Grid& grid) {
  const int count = grid.layerCount();
  grid.viaTable.assign(std::size_t{4} * count * count * count, 0);
  for (int low = 0; low < count; ++low) {
    for (int high = low; high < count; ++high) {
      for (int entry = 0; entry < 4 * count; ++entry) {
        grid.viaTable[(low * count + high) * count * 4 + entry] =
            static_cast<std::uint8_t>(viasBy(grid, entry / 4, low, high, entry % 4));
      }
    }
  }
}

Amount minCapacityOf(const Grid& grid) {
  Amount least = unlimited;
  for (int l = 0; l < grid.layerCount(); ++l) {
    for (int y = 0; y < grid.rows; ++y) {
      const Amount* row = &grid.capacities[l * grid.plane() + y * grid.columns];
      for (int x = 0; grid.layers[l].alongX && x + 1 < grid.columns; ++x) least = std::min(least, row[x]);
      row += grid.nodeCount();
      for (int x = 0; grid.layers[l].alongY && y + 1 < grid.rows && x < grid.columns; ++x)
        least = std::min(least, row[x]);
    }
  }
  return least;
}

int nearestWireLayer(const Grid& grid, int layer) {
  const auto distance = [&](int l) {
    return grid.layers[l].alongX || grid.layers[l].alongY ? std::abs(l - layer) : grid.layerCount();
  };
  return std::ranges::min(std::views::iota(0, grid.layerCount()), {}, distance);
}

void store(std::vector<Amount> capacities, Grid& grid) {
  grid.storage = std::make_shared<const std::vector<Amount>>(std::move(capacities));
  grid.capacities = *grid.storage;
}

/// Where no layer has room in some direction, nets must still be connected, with overflow on `layer`.
void ensureBothDirections(int layer, Grid& grid) {
  Grid::WireLayer& spare = grid.layers[layer];
  spare.alongX = spare.alongX || std::ranges::none_of(grid.layers, &Grid::WireLayer::alongX);
  spare.alongY = spare.alongY || std::ranges::none_of(grid.layers, &Grid::WireLayer::alongY);
}

}  // namespace

Grid Grid::of(const Chip& chip, const std::vector<bool>& allowed, double viaCost,
              std::optional<Amount> viaLimit) {
  Grid grid{.columns = chip.columns,
            .rows = chip.rows,
            .layers = std::vector<WireLayer>(chip.layers.size()),
            .viaCost = std::llround(viaCost * tileCost),
            .viaLimit = viaLimit};
  store(chip.capacities(), grid);
  const auto hasRoom = [&](int axis, int layer) {
    const auto first = grid.capacities.begin() + axis * grid.nodeCount() + layer * grid.plane();
    return allowed[layer] && std::any_of(first, first + grid.plane(), [](Amount c) { return c > 0; });
  };
  for (int l = 0; l < grid.layerCount(); ++l) {
    grid.layers[l] = {hasRoom(0, l), hasRoom(1, l), chip.layers[l].minWidth, chip.layers[l].spacing};
    grid.pinLayers.push_back(static_cast<std::uint8_t>(l));
  }
  ensureBothDirections(static_cast<int>(std::ranges::find(allowed, true) - allowed.begin()), grid);
  grid.minCapacity = minCapacityOf(grid);
  fillViaTable(grid);
  return grid;
}

Grid Grid::without(std::uint32_t barredLayers) const {
  Grid fewer = *this;
  for (int l = 0; l < layerCount(); ++l)
    if ((barredLayers >> l & 1) != 0) fewer.layers[l].alongX = fewer.layers[l].alongY = false;
  ensureBothDirections(std::min(std::countr_one(barredLayers), layerCount() - 1), fewer);
  fillViaTable(fewer);
  return fewer;
}

Amount Grid::trackPitch() const {
  Amount least = unlimited;
  for (const WireLayer& layer : layers)
    if (layer.alongX || layer.alongY) least = std::min(least, layer.use(1));
  return least;
}

Grid Grid::folded() const {
  const WireLayer finest = *std::ranges::find_if(
      layers, [&](const WireLayer& l) { return (l.alongX || l.alongY) && l.use(1) == trackPitch(); });
  Grid two{.columns = columns,
           .rows = rows,
           .layers = {{true, false, finest.minWidth, finest.spacing},
                      {false, true, finest.minWidth, finest.spacing}},
           .viaCost = viaCost};
  std::vector<Amount> sums(std::size_t{4} * plane());
  for (int l = 0; l < layerCount(); ++l) {
    const WireLayer& entered = layers[nearestWireLayer(*this, l)];
    two.pinLayers.push_back(entered.alongY && !entered.alongX ? 1 : 0);
    for (const int axis : {0, 1}) {
      if (!(axis == 0 ? layers[l].alongX : layers[l].alongY)) continue;
      const Amount* from = &capacities[axis * nodeCount() + l * plane()];
      Amount* to = &sums[axis * (two.nodeCount() + plane())];
      const Amount pitch = layers[l].use(1), track = finest.use(1);
      for (std::uint32_t i = 0; i < plane(); ++i)
        to[i] += std::min(from[i] / pitch * track, unlimited - to[i]);
    }
  }
  store(std::move(sums), two);
  two.minCapacity = minCapacityOf(two);
  fillViaTable(two);
  return two;
}

}  // namespace tollway
