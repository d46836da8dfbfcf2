#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// Pictures for people: the HTML report, SVG, and what `tollway view` shows.
namespace tollway::report {

constexpr int noNet = -1;

/// In the scene's unit.
struct ScenePoint {
  float x = 0;
  float y = 0;
  friend bool operator==(const ScenePoint&, const ScenePoint&) = default;
};

constexpr ScenePoint scenePoint(double x, double y) { return {static_cast<float>(x), static_cast<float>(y)}; }

enum class Primitive : std::uint8_t {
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

struct ShapeStyle {
  Role role = Role::wire;
  int net = noNet;
  int layer = 0;
  int lastLayer = layer;  ///< of a via or a pad that spans several
};

struct SceneShape {
  Primitive primitive;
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
  bool purposeStated = false;     ///< by the user, and not guessed
  std::string_view purpose = {};  ///< on a board, its role: "signal", "supply" and so on
};

enum class Measure : std::uint8_t {
  congestion,  ///< load over capacity: above 1 is overflow
  price,
};

/// In a map: nothing to measure, and a place that no wire may use. Any measured value is higher.
constexpr float unmeasured = -2;
constexpr float blockedPlace = -1;

/// One value for each cell of a raster over the scene's bounds, by rows from the lowest y, or else
/// for each of some shapes.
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
enum class MarkerKind : std::uint8_t { open, violation, overflow, cut, hotSpot, supply, note };

struct Stroke {
  std::vector<ScenePoint> points;
  float width = 0;
};

/// A place to look at, and what to know about it.
struct Marker {
  MarkerKind kind = MarkerKind::note;
  std::string title;
  std::string detail;
  std::vector<int> nets;
  std::vector<ScenePoint> places;  ///< each is ringed; an open connection's are joined by a line
  std::vector<Stroke> evidence;    ///< what is in the way
  std::string remedy = {};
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
  ScenePoint low;
  ScenePoint high;
  bool yUp = true;
  bool firstLayerOnTop = false;  ///< as on a board; chips and layouts count from the bottom
  bool colourByNet = false;      ///< for designs so small that each net can have its own colour
  std::vector<std::string> layers;
  std::vector<std::string_view> layerColours;  ///< empty for the palette's
  std::vector<SceneNet> nets;
  std::vector<SceneShape> shapes;
  std::vector<ScenePoint> points;
  std::vector<ShapeLabel> labels;
  std::vector<HeatMap> heatMaps;
  std::string_view congestionMeaning;  ///< for a kind of design that has several
  std::vector<Marker> markers;
  std::int64_t unmarkedOverflows = 0;
  std::vector<std::pair<int, int>> mirroredNets;

  /// Each returns the position of the new shape.
  std::uint32_t add(Primitive primitive, const ShapeStyle& style, std::span<const ScenePoint> corners,
                    double width);
  std::uint32_t addLine(const ShapeStyle& style, ScenePoint from, ScenePoint to, double width);
  std::uint32_t addDisc(const ShapeStyle& style, ScenePoint centre, double diameter);
  std::uint32_t addBox(const ShapeStyle& style, ScenePoint corner, ScenePoint opposite);
  std::uint32_t addOutline(ScenePoint corner, ScenePoint opposite, double width = 0);

  std::span<const ScenePoint> pointsOf(const SceneShape& shape) const {
    return std::span(points).subspan(shape.firstPoint, shape.pointCount);
  }
  /// Sets the bounds to just hold every shape.
  void fitBounds();
};

}  // namespace tollway::report
