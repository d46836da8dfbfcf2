#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// The poured net that serves as ground: by name, and failing that by area. noNet if nothing is poured.
BoardNetId groundNet(const Board& board);

/// Vias of `net`, on a square grid, wherever they join its pours on two layers or more. They are added to
/// `obstacles`, which must hold `wiring`. Its fills may be drafts, and a via may connect an isolated one.
std::vector<Via> stitchingVias(Obstacles& obstacles, const Wiring& wiring, BoardNetId net, Coord pitch);

/// One via of `ground` near each place where a pair changes layers, unless one is there already, so that
/// the return current can change layers with it.
std::vector<Via> returnVias(Obstacles& obstacles, const Wiring& wiring, BoardNetId ground);

}  // namespace tollway::pcb
