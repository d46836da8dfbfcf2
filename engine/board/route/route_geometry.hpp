#pragma once

#include "engine/board/grid/board_fabric.hpp"
#include "engine/board/optimise/net_geometry.hpp"
#include "engine/model/routing.hpp"

namespace tollway::pcb {

/// The copper of each board net, exactly as it lies on the grid.
std::vector<NetGeometry> geometriesOf(const BoardFabric& fabric, const Routing& routing);

}  // namespace tollway::pcb
