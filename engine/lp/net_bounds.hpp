#pragma once

#include <optional>
#include <vector>

#include "engine/lp/tree_pool.hpp"
#include "engine/search/exact_steiner.hpp"

namespace tollway::lp {

/// The whole numbers that a bound is worked out in.
struct BoundUnits {
  double perCost = 1;       ///< units in one of the fabric's fixed-point cost
  std::vector<Cost> links;  ///< each link's cost, rounded down
};

/// Units in which prices are fine enough and no sum overflows. Their links are the network's own costs.
BoundUnits unitsFor(const Fabric& fabric, const Network& network);

/// The Lagrangian function at some prices: no legal routing costs less.
struct PriceBound {
  std::vector<Cost> prices;          ///< in units for each unit of amount
  std::vector<steiner::Bound> nets;  ///< on each net's cheapest tree, tolls included
  bool severed = false;              ///< some net has no tree that fits, even alone
  double value = 0;                  ///< the nets' bounds less the capacities' worth, in units
  double roundedUp = 0;              ///< to the next cost that a routing can have
  std::int64_t treesAdded = 0;
};

enum class Objective : std::uint8_t {
  Cost,
  Tolls,  ///< wire is free, so a positive value shows that no legal routing exists
};

struct NetBoundParams {
  steiner::BoundParams steiner;
  int alwaysExact = 4;  ///< nets with at most this many pins are solved whatever the budget
};

/// Bounds every net on the pool's network, in parallel, and adds the better trees that it meets to the
/// pool. Returns nothing if the monitor stops it.
std::optional<PriceBound> boundNets(TreePool& pool, const Prices& prices, const BoundUnits& units,
                                    Objective objective, const NetBoundParams& params,
                                    const Monitor& monitor);

/// Works again, at the same prices, on the nets of `bound` that are not exact. If stopped, it keeps what it
/// has.
void tightenBounds(TreePool& pool, PriceBound& bound, const BoundUnits& units, const NetBoundParams& params,
                   const Monitor& monitor);

}  // namespace tollway::lp
