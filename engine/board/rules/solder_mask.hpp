#pragma once

#include <optional>

#include "engine/board/rules/rules.hpp"

/// A solder mask bridge is one opening in the mask over copper of two nets. The tests are KiCad 9's.
namespace tollway::pcb {

/// The least gap between two items' shapes, on any of `layers`, that leaves no bridge. No value where they
/// cannot be bridged, or neither is a track or a via.
std::optional<Coord> bridgeGap(const Board& board, const Item& a, const Item& b, LayerMask layers);
/// The same from a track or a via to another net's pour.
std::optional<Coord> bridgeGapToPour(const Board& board, const Item& wiring, LayerId layer);
/// How far the item's shape may stray from KiCad's, which forgives nothing in a bridge.
Coord shapeError(const Item& item);

/// What the router keeps for the mask: `bridgeGap` and its errors, or unconstrained.
Coord maskClearance(const Rules& rules, const Item& a, const Item& b, LayerMask layers);
/// No `maskClearance` is larger, among the board's own wiring and new wiring.
Coord maxMaskClearance(const Board& board);

}  // namespace tollway::pcb
