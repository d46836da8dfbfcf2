#pragma once

#include <map>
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
  marking,  ///< see Marking
};

enum class ZoneConnection : std::uint8_t { none, thermal, solid, thermalForHoles };

/// How much a broken rule matters, from least to most.
enum class Severity : std::uint8_t {
  ignore,
  warning,
  byKind,  ///< as BoardLimits::severities says
  error,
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
  Coord pairWidth = 0;           ///< 0: the same as `width`
  Coord pairGap = 0;             ///< 0: the same as `clearance`
  bool inheritsDefault = false;  ///< the default class fills what it leaves out, so rules see that name too
  Coord microViaDiameter = 0;    ///< if not 0, the smallest allowed, in place of the board's limit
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
  /// By KiCad's name for a kind of violation, such as "hole_to_hole". A kind that is not listed is an error.
  std::map<std::string, Severity, std::less<>> severities;

  Severity severityOf(std::string_view kind) const {
    const auto found = severities.find(kind);
    return found == severities.end() ? Severity::error : found->second;
  }
};

/// An expression of KiCad's rule language about two items, A and B. It holds if it is a number other than 0.
struct Condition {
  enum class Op : std::uint8_t {
    number,  ///< lengths are nanometres
    text,
    null,
    unknown,   ///< something that we cannot evaluate, so that the strictest reading holds
    layer,     ///< the layer in question
    property,  ///< `text` is its name in lower case, as "pad_type"
    call,      ///< `text` is the function's name in lower case, and the operands are texts
    allOf,
    anyOf,
    negation,
    equal,  ///< this and those below have two operands; a text that comes second may have wildcards
    notEqual,
    less,
    atMost,
    greater,
    atLeast,
    add,
    subtract,
    multiply,
    divide,
  };

  Op op = Op::number;
  std::string text;
  std::vector<Condition> operands;
  bool aboutSecond = false;  ///< a property or a call looks at B, not A
  double number = 1;
};

enum class ConstraintKind : std::uint8_t {
  clearance,
  holeClearance,
  holeToHole,
  edgeClearance,
  physicalClearance,  ///< holds within a net too
  physicalHoleClearance,
  creepage,  ///< the last of the gaps between two items
  trackWidth,
  viaDiameter,
  holeSize,
  annularWidth,
  disallowTrack,
  disallowThroughVia,
  disallowBlindVia,
  disallowMicroVia,
  disallowZone,
  disallowHole,
  pairGap,
  pairUncoupled,
  length,
  skew,
  viaCount,
  trackAngle,  ///< in degrees between two tracks that meet; 180 is straight on
  segmentLength,
  connectionWidth,
  zoneConnection,
  thermalGap,
  spokeWidth,
  minSpokes,
  assertion,
};
constexpr int constraintKindCount = static_cast<int>(ConstraintKind::assertion) + 1;

struct Constraint {
  ConstraintKind kind = ConstraintKind::clearance;
  std::optional<Coord> min;
  std::optional<Coord> preferred;
  std::optional<Coord> max;
  bool withinPairs = false;  ///< skew is between the nets of each pair, not among all that match
  std::optional<ZoneConnection> connection;
  Condition assertion;
};

/// Each field of a constraint comes from the last rule that applies and gives that field.
struct CustomRule {
  std::string name;
  LayerMask layers = everyLayer;
  Condition condition;
  std::vector<Constraint> constraints;
  Severity severity = Severity::byKind;
  std::vector<std::string>
      otherLayers;  ///< those that it is for besides copper, unless it is for every layer
};

}  // namespace tollway::pcb
