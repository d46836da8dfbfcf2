#pragma once

#include <vector>

#include "engine/board/data/board.hpp"

namespace tollway::lattice {

/// A pad's copper on one layer, as a rectangle along the pad's own axes.
struct PadFrame {
  geo::Point centre;
  geo::Point along;   ///< from the centre to the middle of a short side
  geo::Point across;  ///< to the middle of a long side

  double length() const { return 2 * geo::length(along); }
  double breadth() const { return 2 * geo::length(across); }
};

/// The pad must have copper on the layer.
PadFrame frameOf(const pcb::Pad& pad, int layer);

/// Surface pads in upright rows and columns, some of them surrounded by others.
struct BallGrid {
  geo::Box centres;
  geo::Point pitch;
  std::vector<int> pads;
  std::vector<int> innerPads;
};

std::vector<BallGrid> findBallGrids(const pcb::Board& board);

}  // namespace tollway::lattice
