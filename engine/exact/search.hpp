#pragma once

#include "engine/exact/branch_and_cut.hpp"

namespace tollway::exact {

/// Nets x links. The search holds a graph for each net, so it does not start on more.
inline constexpr std::int64_t maxNetLinks = 10'000'000;

struct ExactResult {
  /// If `None`, the routing is optimal; or it is not legal, and none is.
  Halt halt = Halt::None;
  double bound = 0;  ///< in the design's units, for the nets that are not locked
  Counters counters;
};

/// Replaces the routing by the best legal one, if there is any. `lengths` are the costs of the links of its
/// fabric's network, in the design's units.
///
/// It looks for a routing at the lower bound, and failing that for one a little above, and so on. A low
/// target rules out most arcs, and each pass that fails is a better bound.
ExactResult searchExactly(Routing& routing, std::span<const double> lengths, const ExactSettings& params,
                          const std::string& lpSolver, std::uint64_t seed, Monitor& monitor);

}  // namespace tollway::exact
