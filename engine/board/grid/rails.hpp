#pragma once

#include <span>

#include "engine/board/grid/wire_types.hpp"

namespace tollway::lattice {

/// Nudges the lattice onto the lines that tracks need: between the balls of a grid, along narrow pads, and
/// through gaps that it would otherwise miss. `boardLayers` gives the board's layer for each of its own.
void layRails(Lattice& lattice, std::span<const int> boardLayers, const Brief& brief, const Outfits& outfits,
              const std::vector<BallGrid>& grids);

}  // namespace tollway::lattice
