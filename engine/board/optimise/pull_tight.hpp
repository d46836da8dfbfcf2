#pragma once

#include "engine/base/monitor.hpp"
#include "engine/board/optimise/net_geometry.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

void addTo(Obstacles& obstacles, const NetGeometry& geometry);
void replaceIn(Obstacles& obstacles, const NetGeometry& old, const NetGeometry& now);

/// Pulls the tracks tight: from the middle of each pad, in few straight runs at multiples of 45 degrees, with
/// neck-downs as wide as fits. Each change is checked exactly against `obstacles`, which must hold the nets
/// and is kept in step with them. `spacing` sets the scale of what a corner is worth.
void pullTight(std::vector<NetGeometry>& geometries, Obstacles& obstacles, Coord spacing,
               const Monitor& monitor);

/// Takes out whatever breaks a rule, and what then leads nowhere. Returns how many pieces did.
int dropIllegal(std::vector<NetGeometry>& geometries, Obstacles& obstacles);

}  // namespace tollway::pcb
