#pragma once

#include <span>
#include <vector>

#include "engine/exact/problem.hpp"
#include "engine/negotiate/plan.hpp"
#include "engine/search/tree.hpp"

namespace tollway::exact {

/// For each net of a problem, links that join its pins.
using Trees = std::vector<std::vector<int>>;

/// The best routing and the best bound so far. The routing is held in the caller's `Routing`, so that it is
/// there whenever the search stops.
class Incumbent {
 public:
  Incumbent(const Problem& problem, Routing& routing, Monitor& monitor, std::uint64_t seed);

  /// Infinite until a routing is legal.
  double cost() const { return cost_; }
  double bound() const { return bound_; }
  /// Only what is worth no more than this can be better.
  double limit() const;
  void raiseBound(double bound);
  Trees trees() const { return treesOf(routing_); }

  /// Takes the trees if they are legal and better. Returns their cost, or infinity if they are not legal.
  double offer(const Trees& trees);
  /// Lets our own router negotiate from these trees and prices, and offers what it makes of them.
  void negotiate(const Trees& trees, std::span<const double> prices, const PackParams& params);

 private:
  /// Drops cycles and loose ends. False if a pin is left out.
  bool prune(int net, std::vector<int>& links);
  Route routeOf(std::span<const int> links) const;
  Trees treesOf(const Routing& routing) const;
  void report();

  const Problem& problem_;
  Routing& routing_;
  Monitor& monitor_;
  std::uint64_t seed_;
  std::vector<std::int32_t> linkOfStep_;
  PreorderTree tree_;
  double cost_;
  double bound_ = 0;
};

}  // namespace tollway::exact
