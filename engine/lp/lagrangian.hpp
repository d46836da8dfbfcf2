#pragma once

#include "engine/lp/tree_pool.hpp"
#include "engine/negotiate/plan.hpp"

/// Liu's Dl, whose value at some prices is what the nets' cheapest trees cost at them, less the worth of all
/// capacity. Here the trees are those found so far, so the value is no bound.
namespace tollway::lp {

/// Follows a routing, and keeps every tree that it has had.
class DualWatch {
 public:
  explicit DualWatch(const Routing& routing) : routing_(routing), pool_(routing, true) {}

  /// At the ledger's prices, in the design's units.
  double value();

 private:
  const Routing& routing_;
  TreePool pool_;
};

/// Her model with nothing added: the prices climb towards Dl's optimum, and then each net takes its cheapest
/// tree, with no regard for the others. Every net already has a first route.
void solveDlAsPrinted(Routing& routing, const PriceParams& params, Monitor& monitor);

}  // namespace tollway::lp
