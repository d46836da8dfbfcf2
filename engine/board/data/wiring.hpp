#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/geometry/polygon.hpp"

/// Circuit boards. Lengths are nanometres, and y points down. Copper layers count from 0 at the
/// front. Nets, pads and the rest are named by their position in the board's lists.
namespace tollway::pcb {

using geo::Box;
using geo::Coord;
using geo::Point;
using geo::Shape;

/// No net, no pad, no part: whichever position is meant.
constexpr int none = -1;

/// Bit i stands for copper layer i.
using LayerMask = std::uint32_t;
constexpr int maxCopperLayers = 32;
constexpr LayerMask everyLayer = ~LayerMask{0};
constexpr LayerMask layerBit(int layer) { return LayerMask{1} << layer; }
constexpr bool hasLayer(LayerMask mask, int layer) { return (mask & layerBit(layer)) != 0; }
/// Layers `top` to `bottom`, both included.
constexpr LayerMask layerSpan(int top, int bottom) {
  return (everyLayer << top) & (everyLayer >> (maxCopperLayers - 1 - bottom));
}

enum class ViaKind : std::uint8_t { through, blindOrBuried, micro };

/// A via that could be placed anywhere. Its copper is a disc on every layer that it spans.
struct ViaType {
  Coord diameter = 0;
  Coord drill = 0;  ///< 0 where the file does not say
  int top = 0;
  int bottom = 0;
  ViaKind kind = ViaKind::through;
  int padstack = none;  ///< in Board::padstackNames, for formats that name their vias

  LayerMask layers() const { return layerSpan(top, bottom); }
  friend bool operator==(const ViaType&, const ViaType&) = default;
};

struct Track {
  Point a;
  Point b;
  Coord width = 0;
  int layer = 0;
  int net = none;
  std::optional<Point> arcMid = std::nullopt;  ///< a point half-way along, if it is an arc
  bool locked = false;                         ///< must stay, even where existing wiring may move
  int source = none;                           ///< its position in Board::wiring; none for a track of ours
  friend bool operator==(const Track&, const Track&) = default;
};

struct Via {
  Point at;
  ViaType type;
  int net = none;
  bool locked = false;
  int source = none;  ///< its position in Board::wiring; none for a via of ours
  friend bool operator==(const Via&, const Via&) = default;
};

/// One connected piece of a zone's copper on one layer.
struct Fill {
  int zone = 0;
  int layer = 0;
  geo::Polygon polygon;
  Coord margin = 0;            ///< the copper reaches this far beyond the polygon; 0 unless a draft
  bool isolated = false;       ///< it reaches no pad
  std::vector<int> spokePads;  ///< for each thermal spoke, the pad that it joins
};

struct Wiring {
  std::vector<Track> tracks;
  std::vector<Via> vias;
  std::vector<Fill> fills;
};

/// Two groups of a net's copper that should be joined and are not.
struct OpenConnection {
  int net = none;
  std::array<int, 2> pads{none, none};  ///< the nearest of each group; none if it has no pad
  std::array<Point, 2> ends;
  std::string reason;             ///< what blocks it, as a sentence
  std::string remedy;             ///< the smallest change found to help; may be empty
  std::vector<Shape> evidence;    ///< what a drawing should mark, such as a neck or a wall
  bool provedImpossible = false;  ///< by the geometry itself, not merely on a lattice
};

/// A place where a track or a via is smaller than its class asks.
struct Narrowing {
  int net = none;
  int pad = none;  ///< the nearest pad of the net
  Point at;
  bool via = false;
  Coord wanted = 0;
  Coord used = 0;
};

/// How well the two nets of a differential pair run together. Lengths are nanometres.
struct PairFigures {
  int pair = 0;  ///< in Board::pairs
  double positiveLength = 0;
  double negativeLength = 0;
  double uncoupledLength = 0;  ///< the longer net's tracks, less what runs coupled
  double skew = 0;
};

/// A place that nets fought over.
struct PricedPlace {
  Point at;
  int layer = 0;
  float price = 0;  ///< in millimetres of track
};

struct BoardResult {
  /// All of the finished board's wiring: what was kept of the input's, and ours.
  Wiring wiring;
  std::vector<OpenConnection> open;
  int connections = 0;  ///< how many were open before routing
  std::vector<Narrowing> narrowings;
  std::vector<PairFigures> pairs;
  std::vector<std::string> warnings;
  std::vector<std::string> unmetRules;  ///< lengths, skews and the like that we tried for and missed
  std::vector<PricedPlace> prices;
};

}  // namespace tollway::pcb
