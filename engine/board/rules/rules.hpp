#pragma once

#include <optional>
#include <vector>

#include "engine/board/rules/item.hpp"

namespace tollway::pcb {

/// The answer where two items may overlap, as copper of one net may.
constexpr Coord unconstrained = -1;

/// Care that a router takes over tracks and vias, beyond what the board demands. The defaults add
/// nothing, which is what a check needs.
struct Caution {
  Coord edgeClearance = 0;       ///< at least this, since many boards ask for none
  Coord holeClearance = 0;       ///< at least this, from a hole with no copper around it
  bool avoidMask = false;        ///< keep other nets out of solder mask openings
  bool avoidViasInPads = false;  ///< keep vias out of surface pads of their own net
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
  explicit Rules(const Board& board, const Caution& caution = {});

  const Board& board() const { return *board_; }
  const Caution& caution() const { return caution_; }

  /// The least gap between two items' shapes on a layer that both are on, or unconstrained.
  Coord clearance(const Item& a, const Item& b, int layer) const;
  /// The largest over the layers that they share; unconstrained if they share none.
  Coord clearance(const Item& a, const Item& b) const;
  /// No clearance is larger, other than a zone's own.
  Coord maxClearance() const { return maxClearance_; }

  /// The gap between tracks of two different nets. Either may be none.
  Coord trackClearance(int net, int otherNet, int layer) const;
  /// How far a track's centre line must stay from an obstacle's shape, or unconstrained.
  Coord trackKeepAway(int net, Coord width, int layer, const Item& obstacle) const;
  /// How far a via's centre must stay from an obstacle's shape, for its copper and its hole.
  Coord viaKeepAway(int net, const ViaType& type, const Item& obstacle) const;
  /// The least distance between the centres of two vias, of one net or two.
  Coord viaPitch(int net, const ViaType& type, int otherNet, const ViaType& otherType) const;

  /// Widths that are legal wherever the track goes.
  SizeRange trackWidth(int net, int layer) const;
  /// Widths that are legal where this track lies.
  SizeRange trackWidth(const Item& track) const;
  /// Where the net's class, the layers and the custom rules allow tracks.
  LayerMask trackLayers(int net) const;
  /// The vias that the net may use, sized to the rules, the preferred one first. May be empty.
  std::vector<ViaType> viaTypes(int net) const;
  /// The smallest legal via of the same span, no smaller than the given floors.
  ViaType smallestVia(int net, ViaType type, Coord drillFloor, Coord ringFloor) const;
  SizeRange viaDiameter(const Item& via) const;
  SizeRange viaDrill(const Item& via) const;
  Coord annularWidth(const Item& via) const;
  /// Whether a custom rule, or the board's list of via kinds, forbids this track, via or zone.
  /// An item with no place is taken to be in `assumedArea`, if one is given.
  bool disallows(const Item& item, int assumedArea = none) const;

  /// The position in Board::pairs of the net's pair, or none.
  int pairOf(int net) const { return net == none ? none : pairOfNet_[net]; }
  Coord pairWidth(const Pair& pair, int layer) const;
  SizeRange pairGap(const Pair& pair, int layer) const;

  /// Nets with the same number have the same widths, vias, layers and clearances to other nets'
  /// items, except that the two nets of a pair may come as close as their gap. Counts from 0.
  int ruleClass(int net) const { return ruleClassOfNet_[net]; }

  /// The custom rule that sets a constraint on a net's tracks as a whole, such as its length.
  struct Match {
    int rule = none;
    const Constraint* constraint = nullptr;
  };
  Match netConstraint(ConstraintKind kind, int net) const;

 private:
  const Board* board_;
  Caution caution_;
  Coord maxClearance_ = 0;
  std::vector<int> pairOfNet_;
  std::vector<int> ruleClassOfNet_;
};

}  // namespace tollway::pcb
