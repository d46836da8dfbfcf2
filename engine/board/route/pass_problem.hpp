#pragma once

#include "engine/board/route/pass.hpp"

namespace tollway::pcb {

/// A net's track width and clearance.
Coord spacingOf(const Rules& rules, BoardNetId net);

/// What a pass is to route. `obstacles` and `fixed` must outlive it.
RoutingProblem problemFor(const BoardJob& job, const PassParams& params, const Obstacles& obstacles,
                          const Wiring& fixed, const std::vector<BoardNetId>& nets,
                          const PassFeedback& feedback);

}  // namespace tollway::pcb
