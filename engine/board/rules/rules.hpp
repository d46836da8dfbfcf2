#pragma once

#include <array>
#include <memory>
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
  bool creepage = false;         ///< keep each creepage distance as a clearance
  bool workmanship = false;      ///< heed soft keep-outs, and keep vias a berth from those pads
};

/// Nearer to a surface pad than this, a via may wick away its solder.
constexpr Coord viaPadBerth = 100 * geo::micrometre;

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
  Severity severity = Severity::byKind;  ///< of a size outside it
};

/// What the custom rules ask under one kind of constraint. Where it depends on a place or size that is not
/// yet known, `min` and `max` are the strictest that may apply.
struct MergedConstraint {
  std::optional<Coord> min;
  std::optional<Coord> preferred;
  std::optional<Coord> max;
  std::optional<ZoneConnection> connection;
  Severity severity = Severity::byKind;
  int rule = none;       ///< the last that may apply; none if no rule does
  bool sure = false;     ///< some rule surely applies
  bool sureMin = false;  ///< and gives a minimum

  /// The minimum, where `usual` holds in the absence of one.
  Coord minOr(Coord usual) const {
    return sureMin ? min.value_or(usual) : std::max(min.value_or(usual), usual);
  }
  bool ignored() const { return severity == Severity::ignore; }
};

/// A test of place in the rules' conditions. It holds for an item on a shape's layers that overlaps the
/// shape, or with `enclosing`, that lies wholly within it. A courtyard is on every layer.
struct RuleArea {
  std::vector<LayerShape> shapes;
  bool enclosing = false;
};
/// Further tests of place stay undecided for an item with no shape.
constexpr int maxAreaTests = 64;

/// One of the reasons why two items must stay apart.
struct GapDemand {
  Coord gap = unconstrained;
  ConstraintKind kind = ConstraintKind::clearance;
  Severity severity = Severity::byKind;
};

class RuleBook;

/// The one place that says which clearance, width or via applies: classes, typed and local
/// clearances, the board's limits and custom rules, ranked as KiCad ranks them. Safe to share
/// between threads. The board must outlive it.
class Rules {
 public:
  explicit Rules(const Board& board, const ExtraMargins& margins = {}, geo::StripMemo* fillMemo = nullptr);

  const Board& board() const { return *board_; }
  /// Null if fills are not remembered.
  geo::StripMemo* fillMemo() const { return fillMemo_; }
  const ExtraMargins& margins() const { return margins_; }

  /// Whether any custom rule has this kind of constraint.
  bool has(ConstraintKind kind) const { return (kinds_ >> static_cast<int>(kind) & 1) != 0; }
  /// The custom rules alone, without classes, limits, or a pad's or zone's own values. `b` is null for a
  /// constraint on one item, and `layer` may be noLayer. A zone connection, thermal gap or spoke width that
  /// no rule gives for a pad comes from the rules for its part.
  MergedConstraint valueOf(ConstraintKind kind, const Item& a, const Item* b, LayerId layer) const;
  /// The tests of place that the conditions make; see AreaMask.
  const std::vector<RuleArea>& areas() const;
  /// Null if the board has no custom rules.
  const RuleBook* book() const { return book_.get(); }

  /// The least gap between two items' shapes on a layer that both are on, or unconstrained.
  Coord clearance(const Item& a, const Item& b, LayerId layer) const;
  /// The largest over the layers that they share; unconstrained if they share none.
  Coord clearance(const Item& a, const Item& b) const;
  /// What `clearance` is the largest of, for a check to tell apart.
  std::array<GapDemand, 4> demands(const Item& a, const Item& b, LayerId layer) const;
  /// Along the board's surface, between the copper of two nets. It has no minimum where no rule asks.
  MergedConstraint creepage(BoardNetId net, BoardNetId otherNet, LayerId layer) const;
  /// No clearance is larger, other than a zone's own.
  Coord maxClearance() const { return maxClearance_; }

  /// The gap between tracks of two different nets. Either may be noNet.
  Coord trackClearance(BoardNetId net, BoardNetId otherNet, LayerId layer, AreaMask areas = {},
                       AreaMask otherAreas = {}) const;
  /// How far a track's centre line must stay from an obstacle's shape, or unconstrained.
  Coord trackKeepAway(BoardNetId net, Coord width, LayerId layer, const Item& obstacle,
                      AreaMask areas = {}) const;
  /// How far a via's centre must stay from an obstacle's shape, for its copper and its hole.
  Coord viaKeepAway(BoardNetId net, const ViaType& type, const Item& obstacle, AreaMask areas = {}) const;
  /// The least distance between the centres of two vias, of one net or two.
  Coord viaPitch(BoardNetId net, const ViaType& type, BoardNetId otherNet, const ViaType& otherType,
                 AreaMask areas = {}, AreaMask otherAreas = {}) const;

  /// Widths that are legal wherever the track goes.
  SizeRange trackWidth(BoardNetId net, LayerId layer, AreaMask areas = {}) const;
  /// Widths that are legal where this track lies.
  SizeRange trackWidth(const Item& track) const;
  /// Where the net's class, the layers and the custom rules allow tracks.
  LayerMask trackLayers(BoardNetId net, AreaMask areas = {}) const;
  /// The vias that the net may use, sized to the rules, the preferred one first. May be empty.
  std::vector<ViaType> viaTypes(BoardNetId net, AreaMask areas = {}) const;
  /// The smallest legal via of the same span, no smaller than the fab limits.
  ViaType smallestVia(BoardNetId net, ViaType type, const FabLimits& fab, AreaMask areas = {}) const;
  SizeRange viaDiameter(const Item& via) const;
  SizeRange viaDrill(const Item& via) const;
  SizeRange viaRing(const Item& via) const;
  Coord annularWidth(const Item& via) const { return viaRing(via).min; }
  /// Whether a placed track or via has sizes that are legal where it lies.
  bool hasLegalSize(const Item& item) const;
  /// Whether a custom rule, or the board's list of via kinds, forbids this track, via or zone.
  /// So does an assertion that it breaks. An item with neither shape nor `areas` must be forbidden
  /// everywhere.
  bool disallows(const Item& item, AreaMask areas = {}) const;
  /// The two halves of `disallows`: how gravely the item is forbidden, if it is, and which rules' assertions
  /// it breaks.
  std::optional<Severity> prohibition(const Item& item) const;
  std::vector<int> brokenAssertions(const Item& item) const;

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
  geo::StripMemo* fillMemo_;
  std::shared_ptr<const RuleBook> book_;
  std::uint64_t kinds_ = 0;
  Coord maxClearance_ = 0;
  std::vector<int> pairOfNet_;
  std::vector<int> ruleClassOfNet_;
};

}  // namespace tollway::pcb
