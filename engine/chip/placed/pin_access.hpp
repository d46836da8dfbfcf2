#pragma once

#include <span>

#include "engine/chip/data/gcell_grid.hpp"

namespace tollway {

/// A pin may lie in several gcells and on several layers. This chooses the tile at which each pin of the net
/// is reached: one where it has room for a via, near the net's other pins.
void choosePinAccess(const PlacedChip& design, const GcellGrid& grid, const PlacedChip::Net& net,
                     std::span<Tile> tiles);

}  // namespace tollway
