#pragma once

#include "engine/lp/selection.hpp"

namespace tollway::lp {

/// Behjat's estimate of each resource's load in tracks, if every net took one of its trees at random.
struct ExpectedLoad {
  std::vector<double> expected;  ///< r
  std::vector<double> lowest;    ///< r_l: of the nets that have one tree
  std::vector<double> highest;   ///< r_u: of all trees at once

  explicit ExpectedLoad(const TreePool& pool);

  /// Whether f_cong or f_util falls below the tolerance of this round, counted from 1.
  bool congested(std::size_t resource, double capacity, int round) const;
};

/// Behjat's candidates: shortest trees with the fewest bends, then extra trees around the congestion.
void makeCandidates(TreePool& pool, const SolveContext& context);

}  // namespace tollway::lp
