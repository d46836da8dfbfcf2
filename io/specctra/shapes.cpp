// Shapes, and the areas that they enclose.
#include <algorithm>
#include <cmath>

#include "engine/base/words.hpp"
#include "engine/geometry/curve.hpp"
#include "io/specctra/reading.hpp"

namespace tollway::io::specctra {
namespace {

using geo::Point;

std::vector<Point> pointsFrom(const Sexpr& form, std::size_t first, const SpecctraUnits& units) {
  std::vector<Point> points;
  do {
    points.push_back(units.point(form, first));
    first += 2;
  } while (first < form.atoms.size());
  return points;
}

/// Freerouting's `polyline_path` gives lines by two points each, and the corners are where they cross. A
/// line's points can be only one step apart, so they are not rounded first.
std::vector<Point> cornersOfLines(const Sexpr& form, const SpecctraUnits& units) {
  struct DirectedLine {
    double x, y, dx, dy;
  };
  std::vector<DirectedLine> lines;
  for (std::size_t i = 2; i < form.atoms.size(); i += 4) {
    const double x = form.number(i, "a coordinate");
    const double y = form.number(i + 1, "a coordinate");
    lines.push_back({x, y, form.number(i + 2, "a coordinate") - x, form.number(i + 3, "a coordinate") - y});
  }
  std::vector<Point> corners;
  for (std::size_t i = 1; i < lines.size(); ++i) {
    const DirectedLine& a = lines[i - 1];
    const DirectedLine& b = lines[i];
    const double sine = a.dx * b.dy - a.dy * b.dx;
    if (std::abs(sine) <= 1e-9 * std::hypot(a.dx, a.dy) * std::hypot(b.dx, b.dy)) continue;
    const double along = ((b.x - a.x) * b.dy - (b.y - a.y) * b.dx) / sine;
    const double x = (a.x + along * a.dx) * units.nanometres;
    const double y = (a.y + along * a.dy) * units.nanometres;
    if (!(std::hypot(x, y) <= geo::real(geo::maxCoord))) form.fail("these lines cross far off the board");
    corners.push_back({geo::nearest(x), -geo::nearest(y)});
  }
  if (corners.empty()) form.fail("no two of these lines cross");
  return corners;
}

/// Start, end and centre; counter-clockwise as the file sees it.
std::vector<Point> cornersOfArc(const Sexpr& form, const SpecctraUnits& units) {
  const Point start = units.point(form, 2);
  const Point end = units.point(form, 4);
  const Point centre = units.point(form, 6);
  const Point outward = geo::withLength(geo::perpendicular(end - start), geo::distance(start, centre));
  return geo::flattenArc(start, centre + outward, end, geo::defaultCurveError);
}

}  // namespace

std::vector<geo::Shape> SpecctraShape::shapes() const {
  if (line && points.size() > 2) return geo::strokes(points, width);
  return {{points, width / 2}};
}

geo::Region SpecctraShape::area() const {
  if (points.size() > 2 && (line || width == 0)) return geo::enclosedBy({points});
  return width == 0 ? geo::Region{} : geo::covering({points, width / 2});
}

pcb::LayerMask ReaderState::layersOf(const Sexpr& shape) const {
  const Atom& name = shape.atom(0, "a layer");
  if (const std::optional<int> layer = layers.findExactly(name.name())) return pcb::layerBit(*layer);
  const std::string general = lowercase(name.text);
  if (general == "signal" || general == "pcb" || general == "all") return board.allLayers();
  if (general != "power" || layers.find(general)) return pcb::layerBit(layerNamed(shape, name));
  pcb::LayerMask power = 0;
  for (int layer = 0; layer < board.layerCount(); ++layer)
    if (board.layers[layer].type == pcb::LayerType::power) power |= pcb::layerBit(layer);
  return power;
}

std::optional<SpecctraShape> ReaderState::readShape(const Sexpr& form, const SpecctraUnits& units) const {
  SpecctraShape drawn;
  const std::string_view kind = form.keyword;
  if (kind == "circle") {
    drawn.width = units.size(form, 1, "a diameter");
    drawn.points = {form.atoms.size() > 2 ? units.point(form, 2) : Point{}};
  } else if (kind == "rect") {
    drawn.points = geo::rectangle(geo::Box::around(units.point(form, 1), units.point(form, 3))).core;
  } else if (kind == "polygon" || kind == "path" || kind == "polyline_path" || kind == "qarc") {
    drawn.width = units.size(form, 1, "a width");
    drawn.line = kind != "polygon";
    drawn.points = kind == "qarc"            ? cornersOfArc(form, units)
                   : kind == "polyline_path" ? cornersOfLines(form, units)
                                             : pointsFrom(form, 2, units);
  } else {
    return std::nullopt;
  }
  drawn.layers = layersOf(form);
  std::vector<Point>& points = drawn.points;
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (!drawn.line && points.size() > 1 && points.front() == points.back()) points.pop_back();
  return drawn;
}

SpecctraShape ReaderState::shapeIn(const Sexpr& owner, const SpecctraUnits& units) const {
  for (const Sexpr& form : owner.lists)
    if (std::optional<SpecctraShape> found = readShape(form, units)) return std::move(*found);
  owner.fail("this " + inQuotes(owner.keyword) + " lacks a shape");
}

geo::Region ReaderState::areaIn(const Sexpr& owner, const SpecctraUnits& units) const {
  geo::Region windows;
  for (const Sexpr& window : owner.all("window")) {
    const geo::Region area = shapeIn(window, units).area();
    windows.insert(windows.end(), area.begin(), area.end());
  }
  const geo::Region whole = shapeIn(owner, units).area();
  return windows.empty() ? whole : geo::subtract(whole, windows);
}

Point Placement::apply(Point point) const {
  return at + geo::rotated({back ? -point.x : point.x, point.y}, degrees);
}

geo::Shape Placement::apply(geo::Shape shape) const {
  for (Point& point : shape.core) point = apply(point);
  return shape;
}

}  // namespace tollway::io::specctra
