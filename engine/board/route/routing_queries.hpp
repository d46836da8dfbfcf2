#pragma once

#include "engine/board/grid/board_fabric.hpp"
#include "engine/board/optimise/net_geometry.hpp"
#include "engine/model/routing.hpp"

/// What a pass wants to know of its routes.
namespace tollway::pcb {

std::vector<BoardPrice> pricesOf(const RoutingGrid& grid, const Routing& routing);
int netsInConflict(const Routing& routing);
/// In exact geometry. Shadows err on the safe side, so a little overflow may be no violation at all.
bool isLegal(const BoardFabric& fabric, const Routing& routing, const Obstacles& fixed);
/// Lets the nets of the pads that are walled in neck down there. Returns whether any of them can.
bool allowNeckDownsAtUnreachedPads(const BoardFabric& fabric, const Routing& routing,
                                   RoutingProblem& problem);
void listNeckDowns(const Rules& rules, const NetGeometry& geometry, std::vector<NeckDown>& neckDowns);

}  // namespace tollway::pcb
