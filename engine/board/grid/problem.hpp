#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::lattice {

/// How readily tracks and vias may be smaller than their class asks.
enum class Shrinking : std::uint8_t {
  AtPads,        ///< only by pads that the class size cannot leave, or that an earlier attempt did not reach
  TracksAtJams,  ///< tracks also in `Brief::jams`
  AllAtJams,     ///< and vias too
};

/// One attempt at a board: what to route, around what, and by which means.
struct Brief {
  const pcb::Obstacles* obstacles = nullptr;  ///< the board's fixed items and `fixed`
  /// Wiring that stays. Its fills, if it has any, count as copper that is there to be reached.
  const pcb::Wiring* fixed = nullptr;
  std::vector<int> nets;
  std::vector<int> pairs;                  ///< in Board::pairs: those to route side by side
  pcb::LayerMask trackLayers = 0;          ///< a net's own pours conduct on other layers too
  std::vector<pcb::Direction> directions;  ///< by layer

  /// Whether layers with no direction of their own get a mild one, in turn. Tracks then cross in an orderly
  /// way, with fewer vias, but find it harder to squeeze through.
  bool orderly = false;

  int fineness = 2;        ///< lattice lines to the commonest track's width and clearance
  geo::Coord pitch = 0;    ///< if not 0, this instead
  geo::Coord viaCost = 0;  ///< as a length of track
  double planeCost = 1;

  geo::Coord minWidth = 0;
  geo::Coord minDrill = 0;
  geo::Coord minRing = 0;
  Shrinking shrinking = Shrinking::AtPads;
  std::vector<geo::Box> jams;  ///< where an earlier attempt was left with conflicts

  std::vector<int> walledIn;  ///< the nets whose pads it did not all reach

  const pcb::Rules& rules() const { return obstacles->rules(); }
  const pcb::Board& board() const { return rules().board(); }
};

}  // namespace tollway::lattice
