#pragma once

#include <span>
#include <vector>

#include "engine/geometry/shape.hpp"

namespace tollway::geo {

class StripMemo;

/// One connected area. Operations here return outer rings of positive signed area, and holes of
/// negative; they accept either.
struct Polygon {
  Ring outer;
  std::vector<Ring> holes;
  /// Calls `visit(a, b)` for each side: those of the outer ring, then those of the holes.
  template <typename Visit>
  void forEachSide(Visit visit) const {
    for (std::size_t k = 0; k <= holes.size(); ++k) {
      const Ring& ring = k == 0 ? outer : holes[k - 1];
      for (std::size_t i = 0; i < ring.size(); ++i) visit(ring[i], ring[(i + 1) % ring.size()]);
    }
  }
  friend bool operator==(const Polygon&, const Polygon&) = default;
};

/// The union of some polygons.
using Region = std::vector<Polygon>;

/// How far a polygon may stray from a curve, unless a caller says otherwise.
constexpr Coord defaultCurveError = 5 * micrometre;

double signedArea(std::span<const Point> ring);
double areaOf(const Polygon& polygon);
double areaOf(const Region& region);
Box boundsOf(const Region& region);
bool contains(const Polygon& polygon, Point p);
bool contains(const Region& region, Point p);

/// A region that covers the shape grown by `margin`, and strays at most `error` beyond it.
Region covering(const Shape& shape, Coord margin = 0, Coord error = defaultCurveError);
/// What the rings enclose by the even-odd rule: a ring inside another is a hole.
Region enclosedBy(const std::vector<Ring>& rings);

Region unite(const Region& a, const Region& b = {});
Region subtract(const Region& from, const Region& what, StripMemo* memo = nullptr);
Region intersect(const Region& a, const Region& b);

enum class Corners : std::uint8_t { round, chamfered, sharp };
/// Grown by `amount`, or shrunk if it is negative. Polygons that are shrunk must not overlap.
Region offset(const Region& region, Coord amount, Corners corners = Corners::round,
              Coord error = defaultCurveError, StripMemo* memo = nullptr);

/// One ring for the same area, with each hole joined to the outside by a slit of no width.
Ring fractured(const Polygon& polygon);
/// The polygon as a single shape: the way to give an obstacle a hole.
inline Shape shapeOf(const Polygon& polygon) { return {fractured(polygon), 0}; }

}  // namespace tollway::geo
