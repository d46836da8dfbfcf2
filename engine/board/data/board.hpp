#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/board/data/design_rules.hpp"
#include "engine/board/data/traits.hpp"
#include "engine/board/data/wiring.hpp"

namespace tollway::pcb {

enum class LayerType : std::uint8_t { signal, power, mixed, jumper };
enum class Direction : std::uint8_t { any, horizontal, vertical };

struct Layer {
  std::string name;      ///< as the file's items spell it
  std::string userName;  ///< the designer's own name for it; may be empty
  LayerType type = LayerType::signal;
  Direction direction = Direction::any;
  bool routable = true;  ///< false only where the format itself forbids tracks
  Coord depth = 0;       ///< below the front layer, for the length of a via
  Coord thickness = 35 * geo::micrometre;
};

struct Net {
  std::string name;
  int netClass = 0;
  Coord width = 0;  ///< if not 0, a width from the settings that replaces the class's
};

struct Part {
  std::string reference;
  Point at;
  std::vector<BoardNetId> tiedNets;  ///< a net tie: the nets that its own copper joins on purpose
  bool allowsMaskBridges = false;    ///< its solder mask openings may expose any net
  std::string footprint = {};        ///< its name in its library
};

struct LayerShape {
  LayerMask layers = 0;
  Shape shape;
};

/// What a pour keeps clear of: a standard shape, a custom one, or the convex hull of a custom one.
enum class PadOutline : std::uint8_t { plain, custom, convexHull };

/// What the schematic says of a pin.
enum class PowerPin : std::uint8_t { no, in, out };

struct Pad {
  std::string name;  ///< for people: "U1.14"
  int part = none;
  BoardNetId net = noNet;
  Point at;                        ///< where a track should end
  double degrees = 0;              ///< of its own x axis, from +x towards +y
  std::vector<LayerShape> copper;  ///< all of it conducts as one; empty for a bare hole
  std::optional<Shape> hole;
  bool plated = true;
  bool surface = false;            ///< not a through-hole pad (a Specctra pad has no known hole)
  bool viaAllowed = false;         ///< the file itself allows a via in this surface pad
  std::optional<Coord> clearance;  ///< its own or its part's, which replaces every class's

  /// These replace the values of a zone that it lies in.
  std::optional<ZoneConnection> zoneConnection;
  std::optional<Coord> thermalGap;
  std::optional<Coord> spokeWidth;
  double spokeDegrees = 90;  ///< from its own x axis
  Point size;                ///< as the file states it, or 0; read it through `sides`
  Coord dieLength = 0;       ///< inside the package, which counts in its net's length

  LayerMask exposed = 0;                  ///< the outer layers where the solder mask is open over it
  Coord maskMargin = 0;                   ///< how far that opening reaches beyond its copper; may be negative
  std::vector<BoardNetId> tiedNets = {};  ///< the nets of its net-tie group
  int jumper = none;                      ///< pads with the same number are joined inside their part
  bool castellated = false;               ///< a track may run up to the board's edge within its hole

  /// Its part's, which custom rules outrank.
  std::optional<ZoneConnection> partZoneConnection = std::nullopt;
  PadOutline outlineInZones = PadOutline::plain;
  std::vector<std::array<Point, 2>> spokeTemplates = {};  ///< lines that replace the four usual spokes
  LayerMask optionalLayers = 0;  ///< where it has a ring only if something connects to it
  bool heatsink = false;         ///< the file says that it is an exposed pad
  bool viaForbidden = false;     ///< the file allows no via in it, exposed pad or not
  bool contact = false;          ///< a surface pad that gets no solder, as an edge finger
  PowerPin power = PowerPin::no;
  std::string pinName = {};  ///< of a power pin

  LayerMask layers() const;
  Box bounds() const;  ///< of its copper
  /// Along its own axes: `size`, or else its copper's extent.
  Point sides() const;
  /// The shorter of those.
  Coord breadth() const;
  bool covers(LayerId layer, Point p) const;
};

/// Text or graphics on copper.
struct CopperGraphic {
  LayerMask layers = 0;
  Shape shape;
  BoardNetId net = noNet;
  int part = none;
  bool text = false;          ///< the shape is then an outline that the letters stay within
  bool onlyForPours = false;  ///< no copper, but the box around a whole text, which pours keep clear of
  LayerMask exposed = 0;      ///< as for a pad, with no margin
  /// The nets that may touch it, in place of Part::tiedNets, for a part with several ties.
  std::optional<std::vector<BoardNetId>> tiedNets = std::nullopt;
  bool textBox = false;  ///< unlike other text, it keeps the default class's clearance
};

/// A keep-out, or with nothing forbidden, an area that custom rules name.
struct KeepOut {
  std::string name;
  LayerMask layers = 0;
  Shape shape;  ///< geo::shapeOf gives it holes
  bool noTracks = true;
  bool noVias = true;
  bool noPours = true;
  Coord clearance = 0;          ///< to keep from it
  bool classClearance = false;  ///< a net also keeps its own clearance from it, as in Specctra
  bool soft = false;            ///< no rule, but one of the router's extra margins
};

/// Where the solder mask leaves an outer layer bare, other than over a pad, a track or a via.
struct MaskOpening {
  LayerId layer = 0;
  Shape shape;
  BoardNetId net = noNet;  ///< the net that it is meant to expose
  PadId pad = noPad;
  Coord margin = 0;     ///< it reaches this far beyond `shape`
  int drawing = none;   ///< shapes with the same number are one opening
  bool vacant = false;  ///< no fixed copper lies under it, so any one net may; the router only lets `net`
  /// If set, it is no opening, but the outline of this zone, whose pour an untented via must not expose.
  int zone = none;
};

/// What BoardLimits does not say of the solder mask.
struct MaskRules {
  bool bridgesAreErrors = false;  ///< otherwise, the router avoids them only while that costs no connection
  Coord viaMargin = 0;            ///< how far an untented via's opening reaches beyond it
  std::optional<bool> backViasTented;  ///< if set, BoardLimits::viasTented is for the front only
  Coord reach = geo::maxCoord;         ///< copper this far apart is never bridged, whatever its margins
};

enum class IslandRemoval : std::uint8_t { always, never, belowArea };

/// A copper pour, or a Specctra plane: an outline to be filled around everything else.
struct Zone {
  std::string name;
  BoardNetId net = noNet;
  LayerMask layers = 0;
  geo::Region outline;
  int priority = 0;  ///< the higher is filled first; among equals, the earlier in the list
  Coord clearance = 0;
  Coord minThickness = 0;
  ZoneConnection connection = ZoneConnection::thermal;
  Coord thermalGap = 0;
  Coord spokeWidth = 0;
  IslandRemoval islandRemoval = IslandRemoval::always;
  double minIslandArea = 0;  ///< square nanometres
  Coord cornerRadius = 0;    ///< of the outline's smoothing
  bool chamferCorners = false;
  Coord hatchWidth = 0;  ///< 0 for a solid fill
  Coord hatchGap = 0;
  double hatchDegrees = 0;
  bool teardrop = false;
  double hatchMinHoleShare = 0.3;  ///< a hole that is cut to less of its area is filled
  bool hatchWideRim = true;        ///< the solid rim is as wide as the hatch's lines
};

struct Pair {
  std::string name;  ///< what the two nets' names share
  BoardNetId positive = noNet;
  BoardNetId negative = noNet;
  bool coupled = true;  ///< false for two supplies, which only the rules take for a pair
};

struct Board {
  std::string name;
  std::vector<Layer> layers;
  std::vector<NetClass> classes;  ///< the first is the default, and serves items with no net
  std::vector<Net> nets;
  std::vector<Part> parts;
  std::vector<Pad> pads;
  geo::Region outline;       ///< with its cut-outs; empty if the file has none that closes
  std::vector<Shape> edges;  ///< what edge clearance is kept from; see `setOutline`
  std::vector<KeepOut> keepOuts;
  std::vector<CopperGraphic> art;  ///< text and graphics on copper
  bool hidesArt = false;           ///< there may be more, which the file does not show
  std::vector<MaskOpening> maskOpenings;
  std::vector<Zone> zones;
  Wiring wiring;  ///< what the file already holds; each item's `source` is its own position
  std::vector<Pair> pairs;

  BoardLimits limits;
  std::vector<ClassClearance> classClearances;
  std::vector<CustomRule> customRules;
  std::vector<std::string> padstackNames;

  std::vector<std::string> unhonoured;  ///< a warning for each input rule that is not supported
  std::vector<std::string> warnings;    ///< anything else that the reader wants the user to know
  BoardTraits traits;

  MaskRules mask = {};
  /// If set, copper that lies wholly outside it needs no connecting.
  std::optional<Box> region = std::nullopt;

  int layerCount() const { return static_cast<int>(layers.size()); }
  int netCount() const { return static_cast<int>(nets.size()); }
  IndexRange<LayerId> layerIds() const { return {layerCount()}; }
  IndexRange<BoardNetId> netIds() const { return {netCount()}; }
  IndexRange<PadId> padIds() const { return {static_cast<int>(pads.size())}; }
  LayerMask allLayers() const { return layerSpan(0, layerCount() - 1); }
  LayerMask outerLayers() const { return layerBit(0) | layerBit(layerCount() - 1); }
  /// The outer layers where a new via is not tented.
  LayerMask exposedViaLayers() const {
    return (limits.viasTented ? 0 : layerBit(0)) |
           (mask.backViasTented.value_or(limits.viasTented) ? 0 : layerBit(layerCount() - 1));
  }
  const NetClass& classOf(BoardNetId net) const { return classes[net == noNet ? 0 : nets[net].netClass]; }
};

/// Sets the outline, and adds each of its sides to `edges`.
void setOutline(Board& board, geo::Region outline);
/// The outline, the pads and the wiring.
Box boundsOf(const Board& board);
/// "(12.7, 30.48) mm"
std::string describe(Point at);
/// For each net, its pads that have copper.
std::vector<std::vector<PadId>> padsByNet(const Board& board);
std::vector<std::vector<Track>> tracksByNet(const Board& board, const Wiring& wiring);
/// By either of its names; noLayer if there is none.
LayerId findLayer(const Board& board, std::string_view name);
/// KiCad's rule: two names that differ only in a P and N, or a + and -, after which come at most
/// digits and underscores.
std::vector<Pair> pairsByName(const std::vector<Net>& nets);

/// One stroke, or for an arc several that follow it to a quarter of a micrometre.
std::vector<Shape> shapesOf(const Track& track);
double lengthOf(const Track& track);
/// Of all the tracks, in nanometres.
double lengthOf(const Wiring& wiring);

}  // namespace tollway::pcb
