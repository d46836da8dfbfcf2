#include "engine/chip/placed/pin_access.hpp"

#include <cstdlib>
#include <numeric>

namespace tollway {
namespace {

/// A gcell that holds less of a pin than this, beside the one that holds most, is no way in.
constexpr double leastShareOfPin = 0.3;
/// Of a pin that lies in more gcells along one side, only so many are tried.
constexpr int mostGcellsAlongPin = 16;
/// In the order of x: the pins among which a pin's neighbours are looked for, on each side.
constexpr int neighboursTried = 32;

struct AccessTile {
  Tile tile;
  double area;
};

void addAccessTiles(const GcellGrid& grid, const LayerRect& shape, std::vector<AccessTile>& tiles) {
  const auto [low, high] = grid.gcellsUnder(shape);
  const auto stride = [](int from, int to) { return 1 + (to - from) / mostGcellsAlongPin; };
  for (int y = low.y; y <= high.y; y += stride(low.y, high.y)) {
    for (int x = low.x; x <= high.x; x += stride(low.x, high.x)) {
      const double width = std::min(shape.right, grid.xs[x + 1]) - std::max(shape.left, grid.xs[x]);
      const double height = std::min(shape.top, grid.ys[y + 1]) - std::max(shape.bottom, grid.ys[y]);
      tiles.push_back({{static_cast<std::int16_t>(x), static_cast<std::int16_t>(y), low.layer},
                       std::max(0.0, width) * std::max(0.0, height)});
    }
  }
}

/// Appends the ways into the pin, the widest first. Of two layers in one gcell, the higher is nearer the
/// wires.
void listAccess(const PlacedChip& design, const GcellGrid& grid, PlacedChip::CellPin pin,
                std::vector<Tile>& ways) {
  thread_local std::vector<AccessTile> parts, tiles;
  parts.clear();
  tiles.clear();
  design.forEachShape(pin, [&](const LayerRect& shape) { addAccessTiles(grid, shape, parts); });
  std::ranges::stable_sort(parts, {}, &AccessTile::tile);
  for (const AccessTile& part : parts)
    if (tiles.empty() || tiles.back().tile.x != part.tile.x || tiles.back().tile.y != part.tile.y)
      tiles.push_back(part);
    else
      tiles.back() = {part.area > 0 ? part.tile : tiles.back().tile, tiles.back().area + part.area};
  std::ranges::sort(tiles, {}, [](const AccessTile& way) { return std::pair(-way.area, way.tile); });
  for (const AccessTile& way : tiles)
    if (way.area >= leastShareOfPin * tiles[0].area) ways.push_back(way.tile);
}

int gcellsApart(Tile a, Tile b) { return std::abs(a.x - b.x) + std::abs(a.y - b.y); }

}  // namespace

void choosePinAccess(const PlacedChip& design, const GcellGrid& grid, const PlacedChip::Net& net,
                     std::span<Tile> tiles) {
  thread_local std::vector<Tile> ways;
  thread_local std::vector<std::size_t> starts;
  thread_local std::vector<int> order;
  ways.clear();
  starts.assign(1, 0);
  for (const PlacedChip::CellPin pin : design.pinsOf(net)) {
    listAccess(design, grid, pin, ways);
    tiles[starts.size() - 1] = ways[starts.back()];
    starts.push_back(ways.size());
  }
  if (ways.size() == tiles.size()) return;

  const int count = static_cast<int>(tiles.size());
  order.resize(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int pin) { return std::pair(tiles[pin], pin); });
  // A branch must reach the nearest pin, and a tree mostly goes on to the next nearest.
  const auto remoteness = [&](int rank, Tile way) {
    int nearest = INT16_MAX * 2, next = nearest;
    for (int other = std::max(0, rank - neighboursTried); other < std::min(count, rank + neighboursTried + 1);
         ++other) {
      if (other == rank) continue;
      const int apart = gcellsApart(way, tiles[order[other]]);
      next = std::min(next, std::max(nearest, apart));
      nearest = std::min(nearest, apart);
    }
    return 2 * nearest + next;
  };
  for (int pass = 0; pass < 2; ++pass) {
    for (int rank = 0; rank < count; ++rank) {
      const std::span<const Tile> own(&ways[starts[order[rank]]],
                                      starts[order[rank] + 1] - starts[order[rank]]);
      if (own.size() > 1)
        tiles[order[rank]] = std::ranges::min(own, {}, [&](Tile way) { return remoteness(rank, way); });
    }
  }
}

}  // namespace tollway
