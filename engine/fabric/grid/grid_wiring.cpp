#include <algorithm>
#include <tuple>
#include <utility>

#include "engine/base/parallel.hpp"
#include "engine/fabric/grid/grid_fabric.hpp"
#include "engine/search/tree.hpp"

namespace tollway {
namespace {

constexpr std::size_t netsInPiece = 2048;

std::int16_t& along(Tile& tile, Axis axis) {
  return axis == Axis::X ? tile.x : axis == Axis::Y ? tile.y : tile.layer;
}

/// Sorts so that the steps of a straight run are together, and in order.
std::uint64_t runKey(Tile tile, Axis axis) {
  const std::uint64_t position = std::exchange(along(tile, axis), 0);
  const auto bits = [](std::int16_t value) { return static_cast<std::uint64_t>(value); };
  return static_cast<std::uint64_t>(axis) << 56 | bits(tile.layer) << 48 | bits(tile.y) << 32 |
         bits(tile.x) << 16 | position;
}

void appendRuns(std::span<const std::uint64_t> keys, std::vector<ChipSegment>& segments) {
  for (std::size_t first = 0, last = 0; first < keys.size(); first = ++last) {
    while (last + 1 < keys.size() && keys[last + 1] == keys[last] + 1) ++last;
    const auto field = [key = keys[first]](int shift, int mask) {
      return static_cast<std::int16_t>(key >> shift & mask);
    };
    const auto axis = static_cast<Axis>(keys[first] >> 56);
    Tile from{field(16, 0xffff), field(32, 0xffff), field(48, 0xff)};
    along(from, axis) = field(0, 0xffff);
    Tile to = from;
    along(to, axis) += static_cast<std::int16_t>(last - first + 1);
    segments.push_back({from, to});
  }
}

}  // namespace

ChipWiring GridFabric::wiringOf(const std::vector<Route>& routes) const {
  std::vector<ChipWiring> pieces((routes.size() + netsInPiece - 1) / netsInPiece);
  parallelFor(pieces.size(), [&](std::size_t p) {
    std::vector<std::uint64_t> keys;
    for (std::size_t n = p * netsInPiece; n < std::min(routes.size(), (p + 1) * netsInPiece); ++n) {
      keys.clear();
      for (const StepId step : routes[n].steps) keys.push_back(std::apply(runKey, decode_(step)));
      std::ranges::sort(keys);
      appendRuns(keys, pieces[p].segments);
      pieces[p].addNet({});
    }
  });
  ChipWiring wiring;
  std::size_t total = 0;
  for (const ChipWiring& piece : pieces) total += piece.segments.size();
  wiring.segments.reserve(total);
  for (const ChipWiring& piece : pieces) {
    for (std::size_t n = 0; n < piece.netCount(); ++n) wiring.addNet(piece.of(n));
  }
  return wiring;
}

std::vector<Route> GridFabric::routesOf(const ChipWiring& wiring) const {
  std::vector<Route> routes(facts_.nets);
  Tree tree;
  std::vector<Tree::Link> links;
  std::vector<std::uint32_t> pins;
  for (std::uint32_t n = 0; n < std::min(routes.size(), wiring.netCount()); ++n) {
    links.clear();
    pins.clear();
    for (const Tile pin : pinsOf(NetId{n})) pins.push_back(chip_.nodeOf(pin));
    if (pins.empty()) continue;
    for (const ChipSegment& segment : wiring.of(n)) {
      const Axis axis = segment.axis();
      const Grid::Layer& layer = grid_.layers[segment.from.layer];
      if ((axis == Axis::X && !layer.alongX) || (axis == Axis::Y && !layer.alongY)) continue;
      for (Tile at = segment.from; at != segment.to;) {
        const Tile from = at;
        ++along(at, axis);
        links.push_back({chip_.nodeOf(from), chip_.nodeOf(at), chip_.edgeOf(from, axis)});
      }
    }
    tree.build(links, pins, grid_.nodeCount());
    for (std::uint32_t at = 1; at < tree.size(); ++at) routes[n].steps.push_back(StepId{tree[at].step});
    routes[n].cost = costOf(routes[n].steps);
    routes[n].open = tree.missingPins();
  }
  return routes;
}

}  // namespace tollway
