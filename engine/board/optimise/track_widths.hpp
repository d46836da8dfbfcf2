#pragma once

#include "engine/board/optimise/room.hpp"

namespace tollway::pcb {

/// Widens new tracks into the room around them, in a few steps, each as long as it is worth. None becomes
/// wider than a pad of its own that it enters, unless its net's width is. `widest` is by net, and is 0 for
/// one to leave alone. `obstacles` must hold `wiring`, and is kept in step.
void widenTracks(Obstacles& obstacles, Wiring& wiring, const std::vector<Coord>& widest,
                 const Caution& caution);

}  // namespace tollway::pcb
