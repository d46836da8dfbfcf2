#pragma once

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// A rule on a pair's gap holds wherever its nets run parallel, even on the way to their pads. This draws
/// such a stretch and the one next to it as one slanted track, so that the nets close in steadily.
/// `mayChange` is by net.
void taperPairs(const Rules& rules, const std::vector<bool>& mayChange, Wiring& wiring);

}  // namespace tollway::pcb
