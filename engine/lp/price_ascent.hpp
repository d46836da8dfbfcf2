#pragma once

#include "engine/lp/pricing.hpp"

namespace tollway::lp {

struct AscentParams {
  int sweeps = 60;          ///< more come closer to the pool's optimum
  double stiffness = 0.05;  ///< steps per track of overload; higher moves prices faster and shares slower
  /// In one call a price may grow by half, and by this many steps. Where the pool has no way round a resource
  /// yet, its price would otherwise run far past the right one.
  double rise = 0.3;
  double highestPrice = 1e4;  ///< Liu's m: what a track of overflow costs
};

/// Moves the pool's shares and `prices` towards an optimum of the LP over its trees, by the augmented
/// Lagrangian method. It needs no solver, and a sweep costs one pass over the pool. The prices are also
/// steadier than a simplex method's, which makes them better for finding trees and for bounds.
/// Returns the tracks by which the shares still overflow.
double ascendPrices(TreePool& pool, Prices& prices, const AscentParams& params, const Monitor& monitor);

/// Column generation with `ascendPrices` for its master: each round finds trees, then moves the prices.
/// Under a time limit, it ends once only `spareSeconds` are left.
void refinePrices(TreePool& pool, Pricer& pricer, Prices& prices, int rounds, const AscentParams& params,
                  const Monitor& monitor, double spareSeconds = 0);

}  // namespace tollway::lp
