#pragma once

#include "engine/board/route/pass.hpp"
#include "engine/board/rules/spacing.hpp"

namespace tollway::pcb {

/// `obstacles` must hold the task's fixed wiring.
RoutingProblem problemFor(const BoardJob& job, const Pass& pass, const PassTask& task,
                          const Obstacles& obstacles);

}  // namespace tollway::pcb
