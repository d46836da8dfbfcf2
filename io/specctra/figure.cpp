// Shapes, and the areas that they enclose.
#include <algorithm>
#include <cmath>

#include "engine/base/words.hpp"
#include "engine/geometry/curve.hpp"
#include "io/specctra/reading.hpp"

namespace tollway::io::specctra {
namespace {

using geo::Point;

std::vector<Point> pointsFrom(const Form& form, std::size_t first, const Units& units) {
  std::vector<Point> points;
  do {
    points.push_back(units.point(form, first));
    first += 2;
  } while (first < form.words.size());
  return points;
}

/// Freerouting's `polyline_path` gives lines by two points each, and the corners are where they cross. A
/// line's points can be only one step apart, so they are not rounded first.
std::vector<Point> cornersOfLines(const Form& form, const Units& units) {
  struct Line {
    double x, y, dx, dy;
  };
  std::vector<Line> lines;
  for (std::size_t i = 2; i < form.words.size(); i += 4) {
    const double x = form.number(i, "a coordinate");
    const double y = form.number(i + 1, "a coordinate");
    lines.push_back({x, y, form.number(i + 2, "a coordinate") - x, form.number(i + 3, "a coordinate") - y});
  }
  std::vector<Point> corners;
  for (std::size_t i = 1; i < lines.size(); ++i) {
    const Line& a = lines[i - 1];
    const Line& b = lines[i];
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
std::vector<Point> cornersOfArc(const Form& form, const Units& units) {
  const Point start = units.point(form, 2);
  const Point end = units.point(form, 4);
  const Point centre = units.point(form, 6);
  const Point outward = geo::withLength(geo::perpendicular(end - start), geo::distance(start, centre));
  return geo::flattenArc(start, centre + outward, end, geo::defaultCurveError);
}

}  // namespace

std::vector<geo::Shape> Figure::shapes() const {
  if (line && points.size() > 2) return geo::strokes(points, width);
  return {{points, width / 2}};
}

geo::Region Figure::area() const {
  if (points.size() > 2 && (line || width == 0)) return geo::enclosedBy({points});
  return width == 0 ? geo::Region{} : geo::covering({points, width / 2});
}

pcb::LayerMask Reading::layersOf(const Form& shape) const {
  const Word& name = shape.word(0, "a layer");
  if (const std::optional<int> layer = layers.findExactly(name.name())) return pcb::layerBit(*layer);
  const std::string general = lowercase(name.text);
  if (general == "signal" || general == "pcb" || general == "all") return board.allLayers();
  if (general != "power" || layers.find(general)) return pcb::layerBit(layerNamed(shape, name));
  pcb::LayerMask power = 0;
  for (int layer = 0; layer < board.layerCount(); ++layer) {
    if (board.layers[layer].type == pcb::LayerType::power) power |= pcb::layerBit(layer);
  }
  return power;
}

std::optional<Figure> Reading::figure(const Form& form, const Units& units) const {
  Figure figure;
  const std::string& kind = form.keyword;
  if (kind == "circle") {
    figure.width = units.size(form, 1, "a diameter");
    figure.points = {form.words.size() > 2 ? units.point(form, 2) : Point{}};
  } else if (kind == "rect") {
    figure.points = geo::rectangle(geo::Box::around(units.point(form, 1), units.point(form, 3))).core;
  } else if (kind == "polygon" || kind == "path" || kind == "polyline_path" || kind == "qarc") {
    figure.width = units.size(form, 1, "a width");
    figure.line = kind != "polygon";
    figure.points = kind == "qarc"            ? cornersOfArc(form, units)
                    : kind == "polyline_path" ? cornersOfLines(form, units)
                                              : pointsFrom(form, 2, units);
  } else {
    return std::nullopt;
  }
  figure.layers = layersOf(form);
  std::vector<Point>& points = figure.points;
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (!figure.line && points.size() > 1 && points.front() == points.back()) points.pop_back();
  return figure;
}

Figure Reading::figureIn(const Form& owner, const Units& units) const {
  for (const Form& form : owner.forms) {
    if (std::optional<Figure> found = figure(form, units)) return std::move(*found);
  }
  owner.fail("this " + inQuotes(owner.keyword) + " lacks a shape");
}

geo::Region Reading::areaIn(const Form& owner, const Units& units) const {
  geo::Region windows;
  for (const Form& window : owner.all("window")) {
    const geo::Region area = figureIn(window, units).area();
    windows.insert(windows.end(), area.begin(), area.end());
  }
  const geo::Region whole = figureIn(owner, units).area();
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
