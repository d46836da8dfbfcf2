#pragma once

#include <vector>

#include "engine/board/intent/intent.hpp"
#include "engine/board/rules/obstacles.hpp"
#include "engine/board/rules/spokes.hpp"

namespace tollway::pcb {

/// Where tracks and vias may be smaller than their class asks.
enum class NeckDownScope : std::uint8_t {
  AtPads,              ///< only by pads that the class size cannot leave, or that an earlier pass missed
  TracksInCongestion,  ///< tracks also in `RoutingProblem::congestedRegions`
  AllInCongestion,     ///< and vias too
};

/// Room that other nets should leave around a pad, so that its zone can reach it with thermal spokes.
struct SpokeRoom {
  PadId pad = noPad;
  LayerId layer = 0;
  Coord reach = 0;  ///< from the pad's edge
};

/// How far from a pad other copper must stay, for a spoke to end in the pour.
inline Coord roomForSpokes(const Zone& zone, const ThermalRelief& relief) {
  return relief.gap + zone.minThickness + zone.clearance;
}

/// What one pass routes, around what, and with which layers, sizes and costs.
struct RoutingProblem {
  const Obstacles* obstacles = nullptr;  ///< the board's fixed items and `fixed`
  /// Wiring that stays. Its fills, if it has any, count as copper that is there to be reached.
  const Wiring* fixed = nullptr;
  std::vector<BoardNetId> nets;
  std::vector<int> pairs;             ///< in Board::pairs: those to route side by side
  LayerMask trackLayers = 0;          ///< a net's own pours conduct on other layers too
  std::vector<Direction> directions;  ///< by layer

  /// Whether layers with no preferred direction get a weak one, horizontal and vertical in turn. That saves
  /// vias, but makes tight gaps harder to pass.
  bool alternateDirections = false;

  bool channelPrices = true;  ///< whether the prices of global routing are paid

  int subdivisions = 2;        ///< grid lines per track spacing (the commonest width and clearance)
  Coord pitch = 0;             ///< if not 0, this instead
  Coord viaCost = 0;           ///< as a length of track
  double signalViaWeight = 1;  ///< multiplies that for a signal that is in no pair
  double planeCost = 1;

  FabLimits fab;
  NeckDownScope neckDownScope = NeckDownScope::AtPads;
  std::vector<Box> congestedRegions;  ///< where an earlier pass was left with conflicts

  std::vector<BoardNetId> unreachedNets;  ///< the nets whose pads it did not all reach

  std::optional<Box> window;  ///< if set, only the copper in it is joined, and only within it
  std::vector<SpokeRoom> starved;

  const Intent* intent = nullptr;
  std::vector<BoardNetId> trunks;  ///< nets that take a wider track wherever it costs little
  std::vector<PadId> escapes;  ///< if not empty, these pads only go to another layer, and nothing is joined

  bool reaches(const Box& box) const { return !window || window->meets(box); }
  const Rules& rules() const { return obstacles->rules(); }
  const Board& board() const { return rules().board(); }
};

}  // namespace tollway::pcb
