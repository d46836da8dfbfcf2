#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/board/data/wiring.hpp"

namespace tollway::pcb {

enum class ItemKind : std::uint8_t {
  track,
  via,
  surfacePad,
  throughPad,
  zone,
  art,      ///< text or graphics on copper
  padHole,  ///< plated or not
  viaHole,
  edge,
  keepOut,
  maskOpening,
};

/// Replaces a class's clearance between two kinds of item, in either order: Specctra's `wire_via`.
struct TypedClearance {
  ItemKind first = ItemKind::track;
  ItemKind second = ItemKind::track;
  Coord clearance = 0;
  bool sameNet = false;  ///< it holds within a net instead of between nets

  friend bool operator==(const TypedClearance&, const TypedClearance&) = default;
};

/// A net with rules of its own, or in several classes, gets a class made for it.
struct NetClass {
  std::string name;
  std::vector<std::string> memberNames;  ///< the classes that a merged class was made from
  Coord clearance = 0;                   ///< two items keep the larger of their classes' values
  std::vector<TypedClearance> typedClearances;
  Coord width = 0;
  std::vector<ViaType> vias;  ///< those that may be used, the preferred one first
  LayerMask layers = everyLayer;
  Coord pairWidth = 0;  ///< 0: the same as `width`
  Coord pairGap = 0;    ///< 0: the same as `clearance`
};

/// Clearance between the nets of two classes, in place of the larger of their own.
struct ClassClearance {
  int first = 0;
  int second = 0;
  Coord clearance = 0;
};

/// What holds over the whole board. 0 means that the file sets no limit.
struct BoardLimits {
  Coord clearance = 0;
  Coord trackWidth = 0;
  Coord edgeClearance = 0;
  Coord holeClearance = 0;  ///< from a hole to another net's copper
  Coord holeToHole = 0;
  Coord viaDiameter = 0;
  Coord viaDrill = 0;
  Coord annularWidth = 0;
  Coord microViaDiameter = 0;
  Coord microViaDrill = 0;
  Coord connectionWidth = 0;
  Coord maskToCopper = 0;  ///< from a solder mask opening to another net's copper
  Coord maskWeb = 0;       ///< the thinnest mask between two openings
  Coord curveError = geo::defaultCurveError;
  int thermalSpokes = 0;  ///< the fewest that a pad joined by spokes may have
  bool assumed = false;   ///< the format states no limits: these are the reader's defaults
  bool blindVias = false;
  bool microVias = false;
  bool viasTented = true;  ///< solder mask covers them
  bool viaHeightInLength = true;
};

/// When a custom rule applies, as a tree of tests on two items.
struct Condition {
  enum class Test : std::uint8_t {
    always,
    allOf,
    anyOf,
    negation,
    netName,  ///< this and the other tests on `text` take the wildcards * and ?
    netClass,
    itemType,  ///< Track, Via, Pad, Zone, Graphic or Text
    padType,   ///< Through-hole, SMD or "NPTH, mechanical"
    viaType,   ///< Through, Blind/buried or Micro
    onLayer,   ///< `layers` holds the layer in question
    existsOnLayer,
    intersectsArea,
    enclosedByArea,
    memberOfPart,
    inPair,  ///< `text` matches the pair's name
    plated,
    sameNet,
    sameClass,
    coupledPair,
  };

  Test test = Test::always;
  bool aboutSecond = false;  ///< the test looks at item B, not A
  std::string text;
  LayerMask layers = 0;
  std::vector<Condition> operands;
};

enum class ConstraintKind : std::uint8_t {
  clearance,
  holeClearance,
  holeToHole,
  edgeClearance,
  trackWidth,
  viaDiameter,
  holeSize,
  annularWidth,
  disallowTrack,
  disallowThroughVia,
  disallowBlindVia,
  disallowMicroVia,
  disallowZone,
  pairGap,
  pairUncoupled,
  length,
  skew,
};

struct Constraint {
  ConstraintKind kind = ConstraintKind::clearance;
  std::optional<Coord> min;
  std::optional<Coord> preferred;
  std::optional<Coord> max;
  bool withinPairs = false;  ///< skew is between the nets of each pair, not among all that match
};

/// Of the rules that match and have a kind of constraint, the last decides.
struct CustomRule {
  std::string name;
  LayerMask layers = everyLayer;
  Condition condition;
  std::vector<Constraint> constraints;
  bool ignored = false;  ///< it switches its constraints off for what it matches
};

}  // namespace tollway::pcb
