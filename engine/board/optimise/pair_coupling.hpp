#pragma once

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Couples a pair where it runs apart: wherever there is room, a stretch of one net's new tracks is redrawn
/// along the other's at the exact gap. Pads, vias and branches stay. `obstacles` must hold `wiring`, and is
/// kept so.
void couplePair(Obstacles& obstacles, Wiring& wiring, const Pair& pair);

}  // namespace tollway::pcb
