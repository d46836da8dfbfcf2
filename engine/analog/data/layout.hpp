#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/outcome.hpp"
#include "engine/geometry/point.hpp"

/// Analog layouts: rectangles on layers, in whole units of the file's choosing, with y pointing up. Layers
/// count from 0 at the bottom, and nets are named by their position.
namespace tollway::layout {

using geo::Box;
using geo::Coord;
using geo::Point;

constexpr int noNet = -1;
/// Of pins and fixed wires. The time to route a net grows with the square of their number.
constexpr std::size_t maxRectsInNet = 20'000;

enum class Direction : std::uint8_t { any, horizontal, vertical };

/// How far metal reaches past a via's cuts: by `least` on every side, and by `ends` on two opposite ones.
struct ViaEnclosure {
  Coord least = 0;
  Coord ends = 0;
};

/// A via is a full array of cuts of this size, exactly `spacing` apart. Other vias keep at least that far.
struct ViaRule {
  Point cut{1, 1};
  Coord spacing = 1;
  ViaEnclosure below, above;
};

struct Layer {
  std::string name;
  Coord width = 1;
  Coord spacing = 1;  ///< Euclidean, between different nets and between a net and a block
  Direction direction = Direction::any;
  Coord minArea = 0;           ///< of a piece of metal that a via lands on
  std::optional<ViaRule> via;  ///< to the next layer up
};

struct Rect {
  int layer = 0;
  Box box;
  friend bool operator==(const Rect&, const Rect&) = default;
};

struct Pin {
  std::string name;
  Rect rect;
};

struct Net {
  std::string name;
  std::vector<Pin> pins;    ///< one for each rectangle: all of them must be joined
  std::vector<Rect> fixed;  ///< wires drawn beforehand
  Coord width = 0;          ///< replaces a layer's width where it is larger
};

/// Two nets whose wiring must be mirror images about a line, or the same net twice if it is its own image.
struct Symmetry {
  int first = 0;
  int second = 0;
  Coord twiceAxis = 0;      ///< doubled, since the line may lie between two units
  bool horizontal = false;  ///< the line is one of constant y

  /// The coordinate that the image changes.
  Coord Point::*across() const { return horizontal ? &Point::y : &Point::x; }
  Point imageOf(Point at) const {
    at.*across() = twiceAxis - at.*across();
    return at;
  }
  Rect imageOf(const Rect& rect) const {
    return {rect.layer, Box::around(imageOf(rect.box.low), imageOf(rect.box.high))};
  }
};

struct Layout {
  double nanometresPerUnit = 1;
  Box area;
  std::vector<Layer> layers;
  std::vector<Rect> blocks;
  std::vector<Net> nets;
  std::vector<Symmetry> symmetries;  ///< no net is in two
  Coord grid = 1;                    ///< the manufacturing grid, on which all corners of wiring lie

  /// Whether it has any rule of a real process: a via rule, a minimum area or a grid.
  bool hasProcess() const;
  int layerCount() const { return static_cast<int>(layers.size()); }
  int netCount() const { return static_cast<int>(nets.size()); }
  Coord wireWidth(int net, int layer) const { return std::max(nets[net].width, layers[layer].width); }
  /// The least width + spacing of any layer. Costs are counted in these.
  Coord pitch() const;
};

struct NetWiring {
  std::vector<Rect> wires;
  std::vector<Rect> vias;  ///< each joins its layer to the next one up; under a rule, the box of its cuts
  std::vector<Rect> pads;  ///< metal that encloses a via, makes up an area or fills a notch

  bool empty() const { return wires.empty() && vias.empty() && pads.empty(); }
  /// The wires, then the pads.
  std::vector<Rect> metal() const;
  friend bool operator==(const NetWiring&, const NetWiring&) = default;
};

/// One for each net.
using Wiring = std::vector<NetWiring>;

/// The final price of a place.
struct PricedPlace {
  Point at;
  int layer = 0;
  float price = 0;
};

constexpr Coord narrowSide(const Box& box) { return std::min(box.width(), box.height()); }
/// Along the middle, from the centre of one square end to that of the other.
constexpr Coord wireLength(const Box& box) { return std::max(box.width(), box.height()) - narrowSide(box); }
/// Empty if they do not meet.
constexpr Box overlapOf(const Box& a, const Box& b) {
  return {{std::max(a.low.x, b.low.x), std::max(a.low.y, b.low.y)},
          {std::min(a.high.x, b.high.x), std::min(a.high.y, b.high.y)}};
}
/// How far apart they are along each axis.
constexpr Point gapBetween(const Box& a, const Box& b) {
  const Box between = overlapOf(a, b);
  return {std::max<Coord>(0, -between.width()), std::max<Coord>(0, -between.height())};
}
/// How far a wire reaches below its centre line. An odd step of the grid goes to the high side.
constexpr Coord lowHalf(Coord width, Coord grid) { return width / (2 * grid) * grid; }
/// A wire with square ends, centred on the box of two points.
constexpr Box wireBetween(Point a, Point b, Coord width, Coord grid = 1) {
  const Box line = Box::around(a, b);
  const Coord low = lowHalf(width, grid);
  return {line.low - Point{low, low}, line.high + Point{width - low, width - low}};
}
/// The centres of all squares of this width inside the box. Empty if none fits.
constexpr Box centresInside(const Box& box, Coord width, Coord grid = 1) {
  const Coord low = lowHalf(width, grid);
  return {box.low + Point{low, low}, box.high - Point{width - low, width - low}};
}
/// The line along the middle of a wire, between the centres of its square ends.
constexpr Box centreLine(const Box& wire) { return centresInside(wire, narrowSide(wire)); }
NetWiring mirrored(const NetWiring& wiring, const Symmetry& about);

/// Whether two boxes share a contact that is at least `width` from corner to corner.
bool joins(const Box& a, const Box& b, Coord width);
bool closerThan(const Box& a, const Box& b, Coord spacing);

/// The net's pins, in their order, then its fixed wires.
std::vector<Rect> givenMetal(const Net& net);
/// For each rectangle, the lowest position of any that it conducts to, on its layer or through the vias.
std::vector<int> conductors(const Layout& layout, const std::vector<Rect>& metal,
                            const std::vector<Rect>& vias = {});

/// For messages: "M2 (400, 0)-(2040, 32)".
std::string describe(const Layout& layout, const Rect& rect);
/// Its name in quotes, or else where it is.
std::string describe(const Layout& layout, const Pin& pin);

struct LayoutResult {
  Wiring wiring;
  Outcome outcome;
  std::vector<PricedPlace> prices;
};

/// Both throw `Error` if an item names a layer or net that is not there, or lacks what the router must have.
void validate(const Layout& layout);
void validate(const Layout& layout, const Wiring& wiring);

}  // namespace tollway::layout
