#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>

#include "engine/base/cost.hpp"

namespace tollway {

inline constexpr std::uint32_t noNode = UINT32_MAX;

/// A box of places, with its ends included. Searches aim at one.
struct SearchBox {
  int x0 = INT32_MAX, x1 = INT32_MIN, y0 = INT32_MAX, y1 = INT32_MIN, z0 = INT32_MAX, z1 = INT32_MIN;

  void add(const SearchBox& other) {
    x0 = std::min(x0, other.x0), x1 = std::max(x1, other.x1);
    y0 = std::min(y0, other.y0), y1 = std::max(y1, other.y1);
    z0 = std::min(z0, other.z0), z1 = std::max(z1, other.z1);
  }
  bool within(const SearchBox& other, int margin) const {
    return x0 >= other.x0 - margin && x1 <= other.x1 + margin && y0 >= other.y0 - margin &&
           y1 <= other.y1 + margin;
  }
};

/// What one step, or one node, adds to a route.
struct Charge {
  Cost cost = 0;  ///< weighted
  Cost toll = 0;
  bool blamed = false;

  Charge& operator+=(const Charge& other) {
    return *this = {cost + other.cost, toll + other.toll, blamed || other.blamed};
  }
};

/// One net's view of a fabric under tolls, with nodes and steps numbered as it likes. Besides these it has
/// `forEachArc(node, visit)`, which calls visit(next, step, cost + toll) for each step out of a node.
template <class View>
concept SearchView = requires(const View view, std::uint32_t id, const SearchBox box) {
  { view.nodeCount() } -> std::same_as<std::uint32_t>;
  { view.ends(id) } -> std::same_as<std::pair<std::uint32_t, std::uint32_t>>;
  { view.stepCharge(id) } -> std::same_as<Charge>;
  { View::chargesNodes } -> std::convertible_to<bool>;
  /// If so, a connection of one untolled step is not worth a search.
  { View::evenSteps } -> std::convertible_to<bool>;
  { view.everywhere() } -> std::same_as<SearchBox>;
  { view.nodeCharge(id) } -> std::same_as<Charge>;
  { view.placeOf(id) } -> std::same_as<SearchBox>;
  /// At most the cost from the node to any node in the box; consistent, as A* needs.
  { view.estimate(id, box) } -> std::same_as<Cost>;
  /// At most the cost of covering this distance in the plane.
  { view.planarCost(0) } -> std::same_as<Cost>;
};

}  // namespace tollway
