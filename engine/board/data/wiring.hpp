#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/tagged_index.hpp"
#include "engine/base/vectors.hpp"
#include "engine/geometry/polygon.hpp"

/// Circuit boards. Lengths are nanometres, and y points down. Copper layers count from 0 at the
/// front. Nets, pads and the rest are named by their position in the board's lists.
namespace tollway::pcb {

using geo::Box;
using geo::Coord;
using geo::Point;
using geo::Shape;

/// Positions in Board::nets, Board::pads and Board::layers.
using BoardNetId = TaggedIndex<struct BoardNetTag>;
using PadId = TaggedIndex<struct PadTag>;
using LayerId = TaggedIndex<struct LayerTag>;

/// No position in a list. Each of the three ids equals it when it names nothing.
constexpr int none = -1;
constexpr BoardNetId noNet = none;
constexpr PadId noPad = none;
constexpr LayerId noLayer = none;

/// Bit i stands for copper layer i.
using LayerMask = std::uint32_t;
constexpr int maxCopperLayers = 32;
constexpr LayerMask everyLayer = ~LayerMask{0};
constexpr LayerMask layerBit(LayerId layer) { return LayerMask{1} << layer; }
constexpr bool hasLayer(LayerMask mask, LayerId layer) { return (mask & layerBit(layer)) != 0; }
/// The mask must not be empty.
constexpr LayerId firstLayer(LayerMask mask) { return std::countr_zero(mask); }
/// Layers `top` to `bottom`, both included.
constexpr LayerMask layerSpan(LayerId top, LayerId bottom) {
  return (everyLayer << top) & (everyLayer >> (maxCopperLayers - 1 - bottom));
}

enum class ViaKind : std::uint8_t { through, blindOrBuried, micro };

/// A via that could be placed anywhere. Its copper is a disc on every layer that it spans.
struct ViaType {
  Coord diameter = 0;
  Coord drill = 0;  ///< 0 where the file does not say
  LayerId top = 0;
  LayerId bottom = 0;
  ViaKind kind = ViaKind::through;
  int padstack = none;  ///< in Board::padstackNames, for formats that name their vias

  LayerMask layers() const { return layerSpan(top, bottom); }
  friend bool operator==(const ViaType&, const ViaType&) = default;
};

struct Track {
  Point a;
  Point b;
  Coord width = 0;
  LayerId layer = 0;
  BoardNetId net = noNet;
  std::optional<Point> arcMid = std::nullopt;  ///< a point half-way along, if it is an arc
  bool locked = false;                         ///< must stay, even where existing wiring may move
  int source = none;                           ///< its position in Board::wiring; none for a track of ours
  std::optional<Coord> maskMargin =
      std::nullopt;  ///< if set, the solder mask is open over it, and this far beyond
  friend bool operator==(const Track&, const Track&) = default;
};

struct Via {
  Point at;
  ViaType type;
  BoardNetId net = noNet;
  bool locked = false;
  int source = none;  ///< its position in Board::wiring; none for a via of ours
  /// The outer layers where it is not tented, if it does not follow the board.
  std::optional<LayerMask> exposed = std::nullopt;
  Shape shape() const { return geo::disc(at, type.diameter); }
  friend bool operator==(const Via&, const Via&) = default;
};

/// One connected piece of a zone's copper on one layer.
struct Fill {
  int zone = 0;
  LayerId layer = 0;
  geo::Polygon polygon;
  Coord margin = 0;              ///< the copper reaches this far beyond the polygon; 0 unless a draft
  bool isolated = false;         ///< it reaches no pad
  std::vector<PadId> spokePads;  ///< for each thermal spoke, the pad that it joins
  /// The same for each spoke that is left out because KiCad may or may not pour it.
  std::vector<PadId> doubtfulPads = {};
};

struct Wiring {
  std::vector<Track> tracks;
  std::vector<Via> vias;
  std::vector<Fill> fills;

  /// The tracks and vias that pass a test, without the fills.
  Wiring filtered(auto test) const {
    Wiring kept;
    std::ranges::copy_if(tracks, std::back_inserter(kept.tracks), test);
    std::ranges::copy_if(vias, std::back_inserter(kept.vias), test);
    return kept;
  }
};

/// Two groups of a net's copper that should be joined and are not.
struct OpenConnection {
  BoardNetId net = noNet;
  std::array<PadId, 2> pads{noPad, noPad};  ///< the nearest of each group; noPad if it has none
  std::array<Point, 2> ends;
  std::string reason;             ///< what blocks it, as a sentence
  std::string remedy;             ///< the smallest change found to help; may be empty
  std::vector<Shape> evidence;    ///< what a drawing should mark, such as a neck or a wall
  bool provedImpossible = false;  ///< by the geometry itself, not merely on the routing grid
  bool remedyIsGeneral = false;   ///< so one that has been tried replaces it
};

/// A neck-down: a place where a track or a via is smaller than its class asks.
struct NeckDown {
  BoardNetId net = noNet;
  PadId pad = noPad;  ///< the nearest pad of the net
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

/// How well a supply or a ground conducts.
struct SupplyFigures {
  BoardNetId net = noNet;
  PadId source = noPad;
  PadId load = noPad;    ///< the one whose voltage drops most if all draw alike
  double milliohms = 0;  ///< between those two
  Coord neck = 0;        ///< the narrowest track on the way to any load; 0 if pours do it all
  Point neckAt = {};
};

/// The history cost that negotiation left at a contested place.
struct BoardPrice {
  Point at;
  LayerId layer = 0;
  float price = 0;  ///< in millimetres of track
};

/// A cell of the channel graph, on one layer.
struct ChannelLoad {
  Box cell;
  LayerId layer = 0;
  float share = 0;  ///< the load of its fullest channel, over that channel's capacity
};

struct BoardResult {
  /// All of the finished board's wiring: what was kept of the input's, and ours.
  Wiring wiring;
  std::vector<OpenConnection> open;
  int connections = 0;               ///< how many were open before routing
  std::vector<NeckDown> narrowings;  ///< every neck-down
  std::vector<PairFigures> pairs;
  std::vector<std::string> warnings;
  std::vector<std::string> unmetRules;  ///< lengths, skews and the like that we tried for and missed
  std::vector<BoardPrice> prices;
  std::vector<ChannelLoad> channels;  ///< after global routing; empty if that was not needed
  std::vector<SupplyFigures> supplies = {};
  int leftOut = 0;  ///< open connections that the settings did not ask for
};

}  // namespace tollway::pcb
