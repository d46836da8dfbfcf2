#pragma once

#include "engine/board/optimise/room.hpp"

namespace tollway::pcb {

/// Shifts new tracks sideways, away from what they hug and into free room. `berth` is by net: how much more
/// than its clearance a track would like on each side, or 0 for a net to leave alone. `obstacles` must hold
/// `wiring`, and is kept in step.
void spreadTracks(Obstacles& obstacles, Wiring& wiring, const std::vector<Coord>& berth,
                  const Caution& caution);

}  // namespace tollway::pcb
