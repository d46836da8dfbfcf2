#pragma once

#include <vector>

#include "engine/board/diagnose/explain.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Every test here lets a track come this much too close, so that rounding can never fake a proof.
constexpr Coord proofTolerance = geo::micrometre;
/// Remedies stop at what ordinary board houses make.
constexpr Coord finestTrack = 75 * geo::micrometre;
constexpr Coord finestVia = 250 * geo::micrometre;

/// A board with some wiring on it. The rules and the wiring must outlive it.
struct WiredBoard {
  WiredBoard(const Rules& rules, const Wiring& laid)
      : board(rules.board()),
        wiring(laid),
        obstacles(rules, laid),
        connectivity(findConnectivity(board, laid)) {}

  /// The position in `connectivity.groups` of a piece of copper; none for anything else.
  int groupOf(const Item& item) const;
  Box boundsOfGroup(int group) const;

  const Board& board;
  const Wiring& wiring;
  Obstacles obstacles;
  Connectivity connectivity;
};

/// A net's track and vias, as something to be moved through the gaps of a board.
struct Probe {
  const Rules* rules = nullptr;
  BoardNetId net = noNet;
  Coord width = 0;
  LayerMask layers = 0;
  std::vector<ViaType> vias;

  /// Suppose that the rules were looser: this comes off every distance that a track must keep.
  Coord trackRelief = 0;
};

/// The net as its class has it.
Probe classProbe(const Rules& rules, BoardNetId net, const FabLimits& fab);
/// As small as the router may make it.
Probe narrowestProbe(const Rules& rules, BoardNetId net, const FabLimits& fab);
/// As small as the board's own limits allow. `stated` has no extra margins.
Probe smallestLegalProbe(const Rules& stated, BoardNetId net, const FabLimits& fab);

/// False where copper could pass in ways that a probe does not model: as a pour, through a net tie, into a
/// castellation, or under a custom rule that holds in one area only.
bool probesAreExact(const Board& board, BoardNetId net);

/// The gap between two obstacles' shapes, as a line from one to the other.
LineSegment gapBetween(const Shape& first, const Shape& second);
/// A thin mark along a gap, for drawings.
Shape markAlong(const LineSegment& gap);

/// To the micrometre, which hides the margins that readers and exporters add.
std::string describeAbout(Coord length);
/// Rounded down to what a person would type, so that it still fits.
std::string describeAtMost(Coord length);

}  // namespace tollway::pcb
