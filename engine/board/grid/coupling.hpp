#pragma once

#include "engine/board/grid/board_fabric.hpp"

namespace tollway::lattice {

/// Matches the terminals of a pair's nets into couples, and joins the couples by the shortest legs.
void couple(const Field& field, Unit& unit);

/// The two strands along each stretch of a centre line that is wide enough for both, in order. `trim` steps
/// are left at each end of a stretch for the strands to part in. The first strand is on side 1.
std::vector<std::array<Path, 2>> strandsAlong(const Field& field, const Unit& unit,
                                              std::span<const Step> centre, int trim);

}  // namespace tollway::lattice
