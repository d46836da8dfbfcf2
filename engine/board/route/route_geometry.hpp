#pragma once

#include "engine/board/grid/board_fabric.hpp"
#include "engine/board/optimise/net_geometry.hpp"

namespace tollway::lattice {

/// The copper of a route, exactly as it lies on the lattice: a sketch for each net of the unit.
std::vector<Sketch> sketchesOf(const BoardFabric& fabric, NetId net, const Route& route);

}  // namespace tollway::lattice
