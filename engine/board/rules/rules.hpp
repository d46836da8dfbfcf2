#pragma once

#include <vector>

#include "engine/board/rules/item.hpp"

namespace tollway::pcb {

/// The answer where two items may overlap, as copper of one net may.
constexpr Coord unconstrained = -1;

/// Margins that the router keeps for tracks and vias, beyond what the board demands. The defaults add
/// nothing, which is what a check needs.
struct ExtraMargins {
  Coord edgeClearance = 0;       ///< at least this, since many boards ask for none
  Coord holeClearance = 0;       ///< at least this, from a hole with no copper around it
  bool avoidMask = false;        ///< leave no solder mask bridge, which a check tests apart
  bool avoidViasInPads = false;  ///< keep vias out of surface pads of their own net
};

/// How far the router may go beyond each net's class.
struct FabLimits {
  LayerMask layers = everyLayer;  ///< the layers that may carry tracks
  Coord minWidth = 0;             ///< floors for necking down a track and shrinking a via
  Coord minDrill = 0;
  Coord minRing = 0;
};

struct SizeRange {
  Coord min = 0;  ///< 0 where the board sets none
  Coord preferred = 0;
  Coord max = geo::maxCoord;
};

/// The one place that says which clearance, width or via applies: classes, typed and local
/// clearances, the board's limits and custom rules, ranked as KiCad ranks them. Safe to share
/// between threads. The board must outlive it.
class Rules {
 public:
  explicit Rules(const Board& board, const ExtraMargins& margins = {});

  const Board& board() const { return *board_; }
  const ExtraMargins& margins() const { return margins_; }

  /// The least gap between two items' shapes on a layer that both are on, or unconstrained.
  Coord clearance(const Item& a, const Item& b, LayerId layer) const;
  /// The largest over the layers that they share; unconstrained if they share none.
  Coord clearance(const Item& a, const Item& b) const;
  /// No clearance is larger, other than a zone's own.
  Coord maxClearance() const { return maxClearance_; }

  /// The gap between tracks of two different nets. Either may be noNet.
  Coord trackClearance(BoardNetId net, BoardNetId otherNet, LayerId layer) const;
  /// How far a track's centre line must stay from an obstacle's shape, or unconstrained.
  Coord trackKeepAway(BoardNetId net, Coord width, LayerId layer, const Item& obstacle) const;
  /// How far a via's centre must stay from an obstacle's shape, for its copper and its hole.
  Coord viaKeepAway(BoardNetId net, const ViaType& type, const Item& obstacle) const;
  /// The least distance between the centres of two vias, of one net or two.
  Coord viaPitch(BoardNetId net, const ViaType& type, BoardNetId otherNet, const ViaType& otherType) const;

  /// Widths that are legal wherever the track goes.
  SizeRange trackWidth(BoardNetId net, LayerId layer) const;
  /// Widths that are legal where this track lies.
  SizeRange trackWidth(const Item& track) const;
  /// Where the net's class, the layers and the custom rules allow tracks.
  LayerMask trackLayers(BoardNetId net) const;
  /// The vias that the net may use, sized to the rules, the preferred one first. May be empty.
  std::vector<ViaType> viaTypes(BoardNetId net) const;
  /// The smallest legal via of the same span, no smaller than the fab limits.
  ViaType smallestVia(BoardNetId net, ViaType type, const FabLimits& fab) const;
  SizeRange viaDiameter(const Item& via) const;
  SizeRange viaDrill(const Item& via) const;
  Coord annularWidth(const Item& via) const;
  /// Whether a custom rule, or the board's list of via kinds, forbids this track, via or zone.
  /// An item with no place is taken to be in `assumedArea`, if one is given.
  bool disallows(const Item& item, int assumedArea = none) const;

  /// The position in Board::pairs of the net's pair, or none.
  int pairOf(BoardNetId net) const { return net == noNet ? none : pairOfNet_[net]; }
  Coord pairWidth(const Pair& pair, LayerId layer) const;
  SizeRange pairGap(const Pair& pair, LayerId layer) const;

  /// Nets with the same number have the same widths, vias, layers and clearances to other nets'
  /// items, except that the two nets of a pair may come as close as their gap. Counts from 0.
  int ruleClass(BoardNetId net) const { return ruleClassOfNet_[net]; }

  /// The custom rule that sets a constraint on a net's tracks as a whole, such as its length.
  struct Match {
    int rule = none;
    const Constraint* constraint = nullptr;
  };
  Match netConstraint(ConstraintKind kind, BoardNetId net) const;

 private:
  const Board* board_;
  ExtraMargins margins_;
  Coord maxClearance_ = 0;
  std::vector<int> pairOfNet_;
  std::vector<int> ruleClassOfNet_;
};

}  // namespace tollway::pcb
