#pragma once

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Lengthens a net by up to `wanted` nanometres, by folding its new tracks into bumps with 45° corners
/// wherever there is room. On a pair, stretches that already run apart are used first. `obstacles` must hold
/// `wiring`, with each track under its position, and is kept so. Returns the length added.
double addMeanders(Obstacles& obstacles, Wiring& wiring, BoardNetId net, double wanted);

}  // namespace tollway::pcb
