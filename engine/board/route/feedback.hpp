#pragma once

#include "engine/board/grid/board_fabric.hpp"
#include "engine/board/route/pass.hpp"
#include "engine/model/routing.hpp"

namespace tollway::pcb {

int netsInConflict(const Routing& routing);

/// Notes where conflicts are left, and which pairs to route as two nets because of them.
void noteConflicts(const BoardFabric& fabric, const Routing& routing, PassFeedback& feedback);

/// Notes the pads that are not joined to most of their net.
void noteUnreachedPads(const BoardFabric& fabric, const Routing& routing, PassFeedback& feedback);

}  // namespace tollway::pcb
