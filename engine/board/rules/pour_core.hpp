#pragma once

#include <vector>

#include "engine/board/rules/pour_site.hpp"

/// What KiCad does to a fill while it is shrunk to its core.
namespace tollway::pcb {

/// Whether a piece of core is kept: it must be as long as the minimum thickness one way or the other.
bool isLargeEnough(const geo::Polygon& piece, const Zone& zone);

/// A line of the minimum thickness between two corners of the core that are nearer than that. It mends a
/// neck that was only just too thin.
struct PourBridge {
  Point from;
  Point to;
  bool sure = true;  ///< KiCad draws it in whatever order it meets the corners
};
std::vector<PourBridge> bridgesOf(const geo::Region& core, Coord minThickness);

/// The core less the holes of the zone's hatch, if it has one.
geo::Region hatched(geo::Region core, const PourSite& site);

}  // namespace tollway::pcb
