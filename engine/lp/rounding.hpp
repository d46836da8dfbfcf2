#pragma once

#include "engine/base/monitor.hpp"
#include "engine/lp/tree_pool.hpp"

namespace tollway::lp {

struct RoundingParams {
  bool randomised = false;  ///< otherwise each net takes the tree with the largest share
  int trials = 100;         ///< coin-toss experiments, of which the best is kept
  std::uint64_t seed = 1;
};

/// For each net, the position of one of its trees, from their shares. A monitor can cut the trials short.
std::vector<std::size_t> roundShares(const TreePool& pool, const RoundingParams& params,
                                     const Monitor* monitor = nullptr);

/// Liu's Pl: each net takes its cheapest tree under the prices, which needs no solver. At optimal prices many
/// nets tie. With `byLoad` they take the tied tree that overflows least, and otherwise the first.
std::vector<std::size_t> chooseCheapest(const TreePool& pool, const Prices& prices, bool byLoad);

}  // namespace tollway::lp
