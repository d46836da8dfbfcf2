#pragma once

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// A net's track width and clearance.
Coord spacingOf(const Rules& rules, BoardNetId net);
Coord medianSpacing(const Rules& rules, const std::vector<BoardNetId>& nets);
/// The median over all the nets that have pads to join; 0 if there are none.
Coord typicalSpacing(const Board& board);

/// The length of track that a via is worth: `stated` millimetres, or else a number of typical spacings.
Coord worthOfVia(const Board& board, std::optional<double> stated);

}  // namespace tollway::pcb
