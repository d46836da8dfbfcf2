#include "engine/chip/route/embed.hpp"

#include <algorithm>
#include <ranges>

namespace tollway {
namespace {

/// Among equal routes the emptier is taken: an edge costs up to this, by the square of how full it is.
constexpr float fullEdgeCost = tileCost / 8.0F;
/// Steiner trees are found on a grid this much finer, so that a via can count for part of a tile: edges that
/// meet at a pin share its via, and under congestion wire costs more than it seems to.
constexpr int fineness = 4;
constexpr int viaShare = 3;

/// Calls visit(edge) along the L from `from` to `to`.
template <class Visit>
void walkCorner(PlanePoint from, PlanePoint to, bool xFirst, std::array<int, 2> layers, Visit visit) {
  const auto tile = [](int fine) { return static_cast<std::int16_t>(fine / fineness); };
  const std::int16_t row = tile(xFirst ? from.y : to.y), column = tile(xFirst ? to.x : from.x);
  for (std::int16_t x = tile(std::min(from.x, to.x)), end = tile(std::max(from.x, to.x)); x < end; ++x)
    visit(PlaneEdge{x, row, Axis::X, static_cast<std::uint8_t>(layers[0])});
  for (std::int16_t y = tile(std::min(from.y, to.y)), end = tile(std::max(from.y, to.y)); y < end; ++y)
    visit(PlaneEdge{column, y, Axis::Y, static_cast<std::uint8_t>(layers[1])});
}

}  // namespace

void Embedder::embed(const Tolls& tolls, Amount width, std::span<const Tile> pins, int passes,
                     std::uint64_t salt, PlaneTree& tree) {
  const Cost via = grid_.viaCost * std::abs(layerFor_[0] - layerFor_[1]);
  terminals_.clear();
  points_.clear();
  for (const Tile pin : pins) {  // sorted, so the pins of one tile are together
    if (const PlanePoint at{fineness * pin.x, fineness * pin.y};
        terminals_.empty() || terminals_.back() != at) {
      terminals_.push_back(at);
      points_.push_back({.cost = {0, 0, 0, via}});
    }
    points_.back().cost[pin.layer == layerFor_[1] ? 1 : 2] = via;
  }
  // Pins on the layer that runs along y would call for the mirrored metric; they get the plain one.
  const bool pinsAlongX = std::abs(pins[0].layer - layerFor_[0]) < std::abs(pins[0].layer - layerFor_[1]);
  steiner_.build(terminals_, passes, {pinsAlongX ? static_cast<int>(viaShare * via / tileCost) : 0});
  points_.resize(steiner_.points().size(), {.cost = {0, 0, 0, via}});

  const auto children = steiner_.order() | std::views::drop(1);
  for (const int point : children | std::views::reverse) {
    priceCorners(tolls, width, point, salt);
    for (const Directions allowed : {1, 2, 3}) {
      Cost& sum = points_[steiner_.parents()[point]].cost[allowed];
      sum = std::min(sum + std::get<0>(bestEdge(point, allowed)), infiniteCost);
    }
  }
  points_[0].chosen = static_cast<Directions>(
      std::min_element(points_[0].cost.begin() + 1, points_[0].cost.end()) - points_[0].cost.begin());
  for (const int point : children) {
    const int parent = steiner_.parents()[point];
    const auto [cost, corner, directions] = bestEdge(point, points_[parent].chosen);
    points_[point].chosen = directions;
    walkCorner(steiner_.points()[point], steiner_.points()[parent], corner == 0, layerFor_,
               [&](PlaneEdge edge) { tree.draw(edge); });
  }
}

void Embedder::priceCorners(const Tolls& tolls, Amount width, int point, std::uint64_t salt) {
  const PlanePoint from = steiner_.points()[point], to = steiner_.points()[steiner_.parents()[point]];
  const Directions used = int{from.x != to.x} | int{from.y != to.y} << 1;
  std::array<Corner, 2>& corners = points_[point].corners;
  if (used != 3) {
    corners[0] = corners[1] = {0, used, used};
    return;
  }
  corners = {Corner{static_cast<Cost>(salt >> point % 64 & 1), 1, 2}, Corner{0, 2, 1}};
  const Ledger& ledger = tolls.ledger();
  const std::array demands{tolls.demand(grid_.layers[layerFor_[0]].use(width)),
                           tolls.demand(grid_.layers[layerFor_[1]].use(width))};
  const std::array firstEdges{layerFor_[0] * grid_.plane(), grid_.nodeCount() + layerFor_[1] * grid_.plane()};
  for (const int corner : {0, 1}) {
    Cost cost = 0;
    walkCorner(
        from, to, corner == 0, layerFor_, [&](PlaneEdge edge) __attribute__((always_inline)) {
          const auto axis = static_cast<int>(edge.axis);
          const ResourceId r{firstEdges[axis] + edge.y * grid_.columns + edge.x};
          const float full =
              static_cast<float>(ledger.load(r)) / static_cast<float>(std::max(ledger.capacity(r), 1));
          cost +=
              tolls.toll(r, demands[axis], 0) + static_cast<Cost>(fullEdgeCost * std::min(full * full, 1.0F));
        });
    corners[corner].cost += cost;
  }
}

std::tuple<Cost, int, Embedder::Directions> Embedder::bestEdge(int point, Directions atParent) const {
  std::tuple<Cost, int, Directions> best{infiniteCost, 0, 3};
  for (const int corner : {0, 1}) {
    const Corner& option = points_[point].corners[corner];
    if ((option.atParent & ~atParent) != 0) continue;
    // Two points in one place share their directions.
    for (const Directions here : {option.atChild == 0 ? atParent : option.atChild, 3})
      best = std::min(best, {option.cost + points_[point].cost[here], corner, here});
  }
  return best;
}

}  // namespace tollway
