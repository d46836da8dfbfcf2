#pragma once

#include "engine/board/grid/board_fabric.hpp"
#include "engine/board/route/pass.hpp"
#include "engine/model/routing.hpp"

namespace tollway {

int netsInConflict(const Routing& routing);

/// Notes where conflicts are left, and which pairs to part for them.
void noteConflicts(const lattice::BoardFabric& fabric, const Routing& routing, Lessons& lessons);

/// Notes the pads that are not joined to most of their net.
void noteWalledIn(const lattice::BoardFabric& fabric, const Routing& routing, Lessons& lessons);

}  // namespace tollway
