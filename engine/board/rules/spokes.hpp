#pragma once

#include <vector>

#include "engine/board/data/board.hpp"

namespace tollway::pcb {

/// How a zone joins a pad of its own net: never `thermalForHoles`.
ZoneConnection connectionBetween(const Zone& zone, const Pad& pad);
Coord thermalGapBetween(const Zone& zone, const Pad& pad);

/// A bar from a pad's centre across its thermal gap. It is drawn only if its tip lies in the fill.
struct Spoke {
  PadId pad = noPad;
  Point root;
  Point padEdge;  ///< where it leaves the pad
  Point tip;
  Coord width = 0;

  /// The bar, narrowed by `inset` on both sides.
  Shape shape(Coord inset = 0) const;
};

/// The four places where KiCad tries a spoke; none if they would be thinner than the zone allows.
std::vector<Spoke> spokesOf(const Board& board, const Zone& zone, PadId pad, LayerId layer);

}  // namespace tollway::pcb
