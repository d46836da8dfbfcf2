#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// A pad that a zone joins by fewer spokes than the board demands.
struct StarvedPad {
  PadId pad = noPad;
  int zone = none;
  LayerId layer = 0;
  int spokes = 0;
};

/// Counts as KiCad does: a track from the pad into the fill is a spoke, and a spoke to a piece of fill that
/// leads nowhere else is not. The fills must be final ones, and `obstacles` must hold `wiring`.
std::vector<StarvedPad> findStarvedPads(const Obstacles& obstacles, const Wiring& wiring);

/// Adds short tracks from starved pads into their zones, where no spoke runs. They keep clear of other nets'
/// fills, so the fills stay valid. `mayChange` is by net.
void feedStarvedPads(Obstacles& obstacles, Wiring& wiring, const std::vector<bool>& mayChange,
                     LayerMask layers = everyLayer);

}  // namespace tollway::pcb
