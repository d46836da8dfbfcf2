#pragma once

#include "engine/chip/data/gcell_grid.hpp"

namespace tollway::io {

/// CSV, with a row for each edge between gcells that carries wire.
std::string congestionTable(const PlacedChip& design, const GcellRouting& gcells);
/// The edges that overflow, with their nets, as markers that OpenROAD's viewer of violations loads.
std::string congestionMarkers(const PlacedChip& design, const GcellRouting& gcells);

}  // namespace tollway::io
