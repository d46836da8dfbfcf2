#pragma once

#include "engine/negotiate/negotiate.hpp"

namespace tollway {

struct PackStats {
  std::int64_t sweeps = 0;
  std::int64_t kicks = 0;
  std::int64_t work = 0;
};

/// For tight problems whose resources hold about one net each. It negotiates in cycles, each of which raises
/// the penalty for overflow until the routing is legal. Then it kicks one net at a time: it rips the net up,
/// gives it a shorter route, reroutes the nets in its way, and keeps what costs no more. It never ends worse
/// than it began. With `reports`, the monitor hears of each gain.
PackStats packNets(Routing& routing, const PackParams& params, std::uint64_t seed, Monitor& monitor,
                   bool reports = true);

}  // namespace tollway
