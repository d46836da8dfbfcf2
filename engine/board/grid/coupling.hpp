#pragma once

#include "engine/board/grid/board_fabric.hpp"

namespace tollway::pcb {

/// Matches the terminals of a pair's nets into couples, and joins the couples by the shortest legs.
void couple(const RoutingGrid& grid, RoutingUnit& unit);

/// The two strands along each stretch of a centre line that is wide enough for both, in order. `trim` steps
/// are left at each end of a stretch for the strands to part in. The first strand is on side 1.
std::vector<std::array<BoardPath, 2>> strandsAlong(const RoutingGrid& grid, const RoutingUnit& unit,
                                                   std::span<const GridStep> centre, int trim);

}  // namespace tollway::pcb
