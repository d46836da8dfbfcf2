#pragma once

#include <optional>
#include <span>

#include "engine/board/diagnose/site.hpp"

namespace tollway::pcb {

/// Whether closed lines, given as their segments in any order, have the two places on different sides.
bool separates(std::span<const Segment> line, Point a, Point b);

/// Counts exactly which of `nets` must cross the closed lines, and how many tracks at most can. `terminals`
/// has, for each of those nets, a place in each of its groups. No value if they might all fit.
std::optional<Obstruction> examineNeck(const Site& site, std::vector<Segment> line, const Means& means,
                                       std::span<const int> nets,
                                       std::span<const std::vector<Point>> terminals);

}  // namespace tollway::pcb
