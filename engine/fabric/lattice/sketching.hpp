#pragma once

#include "engine/fabric/lattice/board_fabric.hpp"
#include "engine/fabric/lattice/sketch.hpp"

namespace tollway::lattice {

/// The copper of a route, exactly as it lies on the lattice: a sketch for each net of the unit.
std::vector<Sketch> sketchesOf(const BoardFabric& fabric, NetId net, const Route& route);

}  // namespace tollway::lattice
