#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// The poured net that serves as ground: by name, and failing that by area. none if nothing is poured.
int groundNet(const Board& board);

/// Vias of `net`, on a square grid, wherever they join its pours on two layers or more. They are added to
/// `obstacles`, which must hold `wiring`. Its fills may be drafts, and isolated ones are brought in.
std::vector<Via> stitchingVias(Obstacles& obstacles, const Wiring& wiring, int net, Coord pitch);

/// One via of `ground` near each place where a pair changes layers, unless one is there already, so that
/// the return current can change layers with it.
std::vector<Via> returnVias(Obstacles& obstacles, const Wiring& wiring, int ground);

}  // namespace tollway::pcb
