#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

/// Pictures for people: the HTML report, SVG, and what `tollway view` shows.
namespace tollway::report {

constexpr int noNet = -1;

/// In the scene's unit.
struct Spot {
  float x = 0;
  float y = 0;
  friend bool operator==(const Spot&, const Spot&) = default;
};

constexpr Spot spot(double x, double y) { return {static_cast<float>(x), static_cast<float>(y)}; }

enum class Form : std::uint8_t {
  path,  ///< a line with round ends; one point makes a disc, and no width a hairline
  box,   ///< two opposite corners
  area,  ///< a filled ring, with a rounded border of half the width around it
};

/// What a shape stands for, in the order of drawing within a layer.
enum class Role : std::uint8_t {
  outline,  ///< shown whichever layers are
  guide,    ///< where a wire could go: a graph's edge, a switchbox's grid
  zone,
  block,
  wire,
  fixed,  ///< wiring that was there before
  pin,
  via,
  hole,
};

struct Look {
  Role role = Role::wire;
  int net = noNet;
  int layer = 0;
  int lastLayer = layer;  ///< of a via or a pad that spans several
};

struct Shape {
  Form form;
  Role role;
  std::uint8_t layer;
  std::uint8_t lastLayer;
  int net;
  float width;
  std::uint32_t firstPoint;
  std::uint32_t pointCount;
};

struct SceneNet {
  std::string name;
  double length = 0;
  int vias = 0;
  bool open = false;
};

enum class Measure : std::uint8_t {
  congestion,  ///< load over capacity: above 1 is overflow
  price,
};

/// One value for each cell of a raster over the scene's bounds, by rows from the lowest y, or else
/// for each of some shapes. A negative value means that there is nothing to measure.
struct HeatMap {
  Measure measure = Measure::congestion;
  int layer = 0;
  int columns = 0;
  std::vector<std::uint32_t> shapes;
  std::vector<float> values;
};

/// A value for a map of congestion.
float congestionOf(std::int64_t load, std::int64_t capacity);

/// Those before `hotSpot` are faults, and are always drawn.
enum class MarkerKind : std::uint8_t { open, violation, overflow, cut, hotSpot, note };

struct Stroke {
  std::vector<Spot> points;
  float width = 0;
};

/// A place to look at, and what to know about it.
struct Marker {
  MarkerKind kind = MarkerKind::note;
  std::string title;
  std::string detail;
  std::vector<int> nets;
  std::vector<Spot> places;      ///< each is ringed; an open connection's are joined by a line
  std::vector<Stroke> evidence;  ///< what is in the way
};

struct ShapeLabel {
  std::uint32_t shape = 0;
  std::string text;
};

enum class DesignKind : std::uint8_t { graph, chip, board, layout };

/// A drawing of any design and its wiring. It knows nothing of rules or formats.
struct Scene {
  DesignKind kind = DesignKind::graph;
  std::string unit;           ///< of coordinates and lengths: "mm", "tiles"; may be empty
  double unitsPerLength = 1;  ///< what the outcome counts as a length of 1
  Spot low;
  Spot high;
  bool yUp = true;
  bool firstLayerOnTop = false;  ///< as on a board; chips and layouts count from the bottom
  bool colourByNet = false;      ///< for designs so small that each net can have its own colour
  std::vector<std::string> layers;
  std::vector<SceneNet> nets;
  std::vector<Shape> shapes;
  std::vector<Spot> points;
  std::vector<ShapeLabel> labels;
  std::vector<HeatMap> heatMaps;
  std::vector<Marker> markers;

  /// Each returns the position of the new shape.
  std::uint32_t add(Form form, const Look& look, std::span<const Spot> corners, double width);
  std::uint32_t addLine(const Look& look, Spot from, Spot to, double width);
  std::uint32_t addDisc(const Look& look, Spot centre, double diameter);
  std::uint32_t addBox(const Look& look, Spot corner, Spot opposite);
  std::uint32_t addOutline(Spot corner, Spot opposite);

  std::span<const Spot> pointsOf(const Shape& shape) const {
    return std::span(points).subspan(shape.firstPoint, shape.pointCount);
  }
  /// Sets the bounds to just hold every shape.
  void fitBounds();
};

}  // namespace tollway::report
