#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// A place where a net's copper is narrower than the minimum connection width.
struct CopperNeck {
  BoardNetId net = noNet;
  LayerId layer = 0;
  Point at;
  double width = 0;
  Coord needed = 0;
  Point across;  ///< from one side of it to the other
  Severity severity = Severity::byKind;
  std::vector<int> tracks;  ///< those of the net that lie there
  std::vector<int> vias;
};

/// Each minimum connection width that the board or a rule sets, unless the project ignores them.
std::vector<Coord> leastConnectionWidths(const Board& board);

/// How much a neck matters, given the severity of the custom rule that forbids it.
Severity severityOfNeck(const Board& board, Severity ofRule);

/// Unites each net's pads, tracks, vias and final fills, layer by layer, and finds necks as KiCad does: two
/// corners that face each other across copper, with more than a stub on either side. `obstacles` must hold
/// `filled`.
std::vector<CopperNeck> findCopperNecks(const Obstacles& obstacles, const Wiring& filled);

}  // namespace tollway::pcb
