#pragma once

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Redraws the new tracks that break a rule on angles or segment lengths, wherever there is room. It prefers
/// multiples of 45 degrees, and leaves them where a rule calls for it. On a board with no such rule it does
/// nothing.
void fitCorners(const Rules& rules, Wiring& wiring);

}  // namespace tollway::pcb
