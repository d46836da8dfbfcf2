#pragma once

#include "engine/board/optimise/via_placer.hpp"

/// Vias that join a net's pours on two layers or more. One may connect a piece of pour that was isolated.
namespace tollway::pcb {

/// The poured net that serves as ground: of those that `grounds` marks, or failing that of all, the one with
/// the most area. noNet if nothing is poured.
BoardNetId groundNet(const Board& board, const std::vector<bool>& grounds);

/// On a square grid.
void stitchOnGrid(ViaPlacer& placer, BoardNetId net, Coord pitch);

/// Wherever a piece of pour reaches far from the net's vias in it, as where tracks have cut it up.
void stitchPieces(ViaPlacer& placer, BoardNetId net);

/// One via of `ground` within `reach` of a signal's, unless one is there already, so that the return current
/// can change layers with it.
void addReturnVia(ViaPlacer& placer, BoardNetId ground, Point near, Coord reach);

}  // namespace tollway::pcb
