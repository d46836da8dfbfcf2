#pragma once

#include <span>

#include "engine/board/grid/wire_types.hpp"

namespace tollway::pcb {

/// Nudges the lattice onto the lines that tracks need: between the balls of a BGA for its fan-out, along
/// narrow pads, and through gaps that it would otherwise miss. `boardLayers` gives the board's layer for each
/// of its own.
void alignLattice(BoardLattice& lattice, std::span<const LayerId> boardLayers, const RoutingProblem& problem,
                  const WireTypes& wireTypes, const std::vector<Bga>& bgas);

}  // namespace tollway::pcb
