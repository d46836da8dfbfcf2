#pragma once

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Joins two pads of a net on one side of the board by a track with one corner at most, if it fits, and if
/// no tracks there join them about as directly. `obstacles` must hold `wiring`, and is kept in step.
void linkPads(Obstacles& obstacles, Wiring& wiring, const Pad& from, const Pad& to, LayerMask layers);

}  // namespace tollway::pcb
