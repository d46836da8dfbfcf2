#pragma once

#include "engine/board/optimise/net_geometry.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Gives each narrowed trace its full width along every stretch that has room for it. `obstacles` must hold
/// the traces, and is kept in step with them.
void shortenNeckDowns(std::vector<NetGeometry>& geometries, Obstacles& obstacles);

}  // namespace tollway::pcb
