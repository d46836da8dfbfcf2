#pragma once

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Closes a pair up like a zip: wherever there is room, a stretch of one net's new tracks is redrawn along
/// the other's at the exact gap. Pads, vias and branches stay. `obstacles` must hold `wiring`, and is kept
/// so.
void zipPair(Obstacles& obstacles, Wiring& wiring, const Pair& pair);

}  // namespace tollway::pcb
