#pragma once

#include "engine/board/data/wiring.hpp"

namespace tollway::pcb {

/// The polygon that a pour leaves free around a shape, `gap` wider than it, with each side then moved out by
/// `inset`. Curves are cut into the same tangents as KiCad cuts them: a few micrometres decide whether a neck
/// or a spoke is poured.
geo::Region knockOutOf(const Shape& shape, Coord gap, Coord inset, Coord error);

/// The smallest convex ring around the points.
geo::Ring convexHull(std::vector<Point> points);

/// Each corner chamfered or rounded by `radius`, or by less where half a side is shorter than that needs.
geo::Region withSmoothCorners(const geo::Region& region, Coord radius, bool chamfer, Coord error);

}  // namespace tollway::pcb
