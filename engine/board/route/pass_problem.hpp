#pragma once

#include "engine/board/route/pass.hpp"

namespace tollway::pcb {

/// A net's track width and clearance.
Coord spacingOf(const Rules& rules, BoardNetId net);
Coord medianSpacing(const Rules& rules, const std::vector<BoardNetId>& nets);

/// As a length of track. It follows the ranks, if they name `vias` or `length`.
Coord viaCostFor(const BoardRunSettings& settings, Coord spacing);

/// `obstacles` must hold the task's fixed wiring.
RoutingProblem problemFor(const BoardJob& job, const Pass& pass, const PassTask& task,
                          const Obstacles& obstacles);

}  // namespace tollway::pcb
