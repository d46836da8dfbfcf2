#pragma once

#include "engine/negotiate/negotiate.hpp"

namespace tollway {

/// Improves a legal routing by moves that no net can make alone. The prices are forgotten, each of `nets` may
/// trade cost for overflow at `plan.minimax.presentFactor`, and the overflow is negotiated away again: the
/// net that was pushed aside often finds a cheaper way than the one that pushed it had. The better of the two
/// routings stays.
void reheat(Negotiator& negotiator, const Plan& plan, std::vector<NetId> nets);

}  // namespace tollway
