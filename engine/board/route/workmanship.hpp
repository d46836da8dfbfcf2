#pragma once

#include "engine/base/monitor.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/route/job.hpp"

namespace tollway::pcb {

/// What finishing may touch.
struct FinishScope {
  std::vector<bool> mayChange;   ///< by net
  std::vector<bool> routedNow;   ///< by net: whether this run had any of it to route
  std::vector<Box> frozen = {};  ///< where workmanship changes nothing
};

/// What a designer does once the connections are made: direct links and drops for decoupling capacitors, room
/// around tracks, wide supplies, more vias where they change layers, and stitching. Whatever of it would cut
/// a pour or starve a thermal is left out. The wiring comes back with its final fills.
void applyWorkmanship(const BoardJob& job, const Rules& rules, const FinishScope& scope, BoardResult& result,
                      const Monitor& monitor);

/// The routed vias that finishing has left with too few beside them for their net's stated current.
std::vector<Violation> overloadedVias(const BoardJob& job, const Rules& rules, const Wiring& routed,
                                      const Wiring& finished);

}  // namespace tollway::pcb
