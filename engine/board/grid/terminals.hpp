#pragma once

#include "engine/board/grid/routing_grid.hpp"
#include "engine/board/grid/tree.hpp"
#include "engine/board/rules/connectivity.hpp"

namespace tollway::pcb {

/// The nodes at which a group of copper can be reached. `group` is of the problem's fixed wiring.
BoardTerminal terminalOf(const RoutingGrid& grid, const Group& group);

/// The nodes near a surface pad on the board's far side, and in its net's vias there.
BoardTerminal terminalBeneath(const RoutingGrid& grid, const Pad& pad);

/// Where a track that reaches the group at `site` should really end: a pad's centre, or on a track's own
/// line.
Point anchorIn(const RoutingGrid& grid, const Group& group, GridSite site);

}  // namespace tollway::pcb
