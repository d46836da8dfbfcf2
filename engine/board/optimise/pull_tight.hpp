#pragma once

#include "engine/base/monitor.hpp"
#include "engine/board/optimise/net_geometry.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::lattice {

void addTo(pcb::Obstacles& obstacles, const Sketch& sketch);

/// Redraws the sketches as a person would: from the middle of each pad, in few straight runs at multiples of
/// 45 degrees, with necks as wide as fits. Each change is checked exactly against `obstacles`, which must
/// hold the sketches and is kept in step with them. `spacing` sets the scale of what a corner is worth.
void tidy(std::vector<Sketch>& sketches, pcb::Obstacles& obstacles, geo::Coord spacing,
          const Monitor& monitor);

/// Takes out whatever breaks a rule, and what then leads nowhere. Returns how many pieces did.
int dropMisfits(std::vector<Sketch>& sketches, pcb::Obstacles& obstacles);

}  // namespace tollway::lattice
