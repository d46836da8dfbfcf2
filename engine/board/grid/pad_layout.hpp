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

/// A ball grid array: surface pads in upright rows and columns, some of them surrounded by others.
struct Bga {
  Box centres;
  Point pitch;
  std::vector<PadId> pads;
  std::vector<PadId> innerPads;
};

std::vector<Bga> findBgas(const Board& board);

}  // namespace tollway::pcb
