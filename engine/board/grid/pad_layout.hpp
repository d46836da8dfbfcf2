#pragma once

#include <vector>

#include "engine/board/data/board.hpp"

namespace tollway::pcb {

/// A pad's copper on one layer, as a rectangle along the pad's own axes.
struct PadFrame {
  Point centre;
  Point along;   ///< from the centre to the middle of a short side
  Point across;  ///< to the middle of a long side

  double length() const { return 2 * geo::length(along); }
  double breadth() const { return 2 * geo::length(across); }
};

/// The pad must have copper on the layer.
PadFrame frameOf(const Pad& pad, LayerId layer);

/// A ball grid array: surface pads in rows and columns at any angle, some of them surrounded by others.
struct Bga {
  Point origin;  ///< the first place of the first row, which may have no ball
  Point across;  ///< from a ball to the next in its row
  Point down;    ///< and to the next in its column
  int columns = 0;
  int rows = 0;
  Box centres;
  std::vector<PadId> pads;
  std::vector<PadId> innerPads;

  /// Halves lie between the balls.
  Point at(double column, double row) const;
  Coord pitch() const { return geo::nearest(std::max(geo::length(across), geo::length(down))); }
};

std::vector<Bga> findBgas(const Board& board);

/// The large surface pads under parts, which lead their heat away: those that the file calls so, and those
/// that lie between their part's pins. Left out are those that the file allows no via in.
std::vector<PadId> findExposedPads(const Board& board);

}  // namespace tollway::pcb
