#pragma once

#include "engine/lp/tree_pool.hpp"

namespace tollway::lp {

/// Behjat's estimate of each resource's load in tracks, if every net took one of its trees at random.
struct Demand {
  std::vector<double> expected;  ///< r
  std::vector<double> lowest;    ///< r_l: of the nets that have one tree
  std::vector<double> highest;   ///< r_u: of all trees at once

  explicit Demand(const TreePool& pool);

  /// Whether f_cong or f_util falls below the tolerance of this round, counted from 1.
  bool congested(std::size_t resource, double capacity, int round) const;
};

struct CandidateParams {
  int shortestTrees = 4;  ///< for each net; more make a larger model with less overflow
  int rounds = 5;         ///< of extra trees; each gives a net in a congested place one more
  double detour = 0.5;    ///< steps that an extra tree may spend to avoid one congested resource
  std::uint64_t seed = 1;
};

/// Behjat's candidates: shortest trees with the fewest bends, then extra trees around the congestion.
void makeCandidates(TreePool& pool, const CandidateParams& params, const Monitor& monitor);

}  // namespace tollway::lp
