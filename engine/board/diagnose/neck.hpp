#pragma once

#include <optional>
#include <span>

#include "engine/board/diagnose/probe.hpp"

namespace tollway::pcb {

/// Whether closed lines, given as their segments in any order, have the two places on different sides.
bool separates(std::span<const LineSegment> line, Point a, Point b);

/// Counts exactly which of `nets` must cross the closed lines, and how many tracks at most can. `terminals`
/// has, for each of those nets, a place in each of its groups. No value if they might all fit.
std::optional<Obstruction> examineNeck(const WiredBoard& wired, std::vector<LineSegment> line,
                                       const FabLimits& fab, std::span<const BoardNetId> nets,
                                       std::span<const std::vector<Point>> terminals);

}  // namespace tollway::pcb
