#pragma once

#include <cstdint>
#include <vector>

#include "engine/board/diagnose/probe.hpp"

namespace tollway::pcb {

/// One connected piece of the places where a track's centre line may lie.
struct FreeArea {
  LayerId layer = 0;
  geo::Polygon polygon;
  bool reached = false;
};

/// Where a probe can get to from some copper of its net, within a window. It errs only towards reaching too
/// much.
struct FloodResult {
  bool arrives = false;  ///< at the group that it was to join
  bool leaves = false;   ///< it gets to the window's border, so nothing is known yet
  bool viaFits = false;  ///< somewhere that it gets to
  std::vector<FreeArea> freeAreas;
  std::int64_t work = 0;  ///< corners of the polygons that went into it

  bool enclosed() const { return !arrives && !leaves; }
};

/// `from` and `to` are groups of the wired board.
FloodResult reachWithin(const WiredBoard& wired, const Probe& probe, int from, int to, const Box& window);

}  // namespace tollway::pcb
