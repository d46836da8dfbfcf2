#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>

namespace tollway::geo {

/// Whole nanometres.
using Coord = std::int64_t;
/// Holds any product of two coordinate differences exactly.
__extension__ using Wide = __int128;

constexpr Coord micrometre = 1'000;
constexpr Coord millimetre = 1'000'000;
/// Readers refuse anything further from the origin, which keeps every predicate here exact.
constexpr Coord maxCoord = 2'000 * millimetre;

struct Point {
  Coord x = 0;
  Coord y = 0;
  friend constexpr auto operator<=>(const Point&, const Point&) = default;
};

constexpr Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
constexpr Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
constexpr Point operator-(Point a) { return {-a.x, -a.y}; }
constexpr Point operator*(Point a, Coord k) { return {a.x * k, a.y * k}; }
constexpr Point midpoint(Point a, Point b) { return {(a.x + b.x) / 2, (a.y + b.y) / 2}; }
constexpr Wide dot(Point a, Point b) { return Wide{a.x} * b.x + Wide{a.y} * b.y; }
constexpr Wide cross(Point a, Point b) { return Wide{a.x} * b.y - Wide{a.y} * b.x; }

constexpr double real(Coord value) { return static_cast<double>(value); }
/// The nearest coordinate, with halves going away from zero.
constexpr Coord nearest(double value) {
  const auto doubled = static_cast<Coord>(2 * value);
  return (doubled + (doubled < 0 ? -1 : 1)) / 2;
}
constexpr double millimetres(double nanometres) { return nanometres / real(millimetre); }
constexpr double millimetres(Coord value) { return millimetres(real(value)); }
constexpr Coord fromMillimetres(double length) { return nearest(length * real(millimetre)); }

inline double length(Point v) { return std::sqrt(real(v.x) * real(v.x) + real(v.y) * real(v.y)); }
inline double distance(Point a, Point b) { return length(a - b); }

/// `v` scaled to a length, which may be negative. The zero vector stays zero.
inline Point withLength(Point v, double wanted) {
  const double scale = v == Point{} ? 0 : wanted / length(v);
  return {nearest(real(v.x) * scale), nearest(real(v.y) * scale)};
}

/// A quarter turn, from +x towards +y.
constexpr Point perpendicular(Point v) { return {-v.y, v.x}; }

/// `v` turned about the origin from +x towards +y. Quarter turns are exact.
Point rotated(Point v, double degrees);

/// A closed, upright rectangle. The default one is empty.
struct Box {
  Point low{std::numeric_limits<Coord>::max() / 4, std::numeric_limits<Coord>::max() / 4};
  Point high{std::numeric_limits<Coord>::min() / 4, std::numeric_limits<Coord>::min() / 4};

  static constexpr Box around(Point a, Point b) {
    return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
  }
  constexpr bool empty() const { return low.x > high.x || low.y > high.y; }
  constexpr Coord width() const { return high.x - low.x; }
  constexpr Coord height() const { return high.y - low.y; }
  constexpr Point centre() const { return midpoint(low, high); }
  constexpr Box grown(Coord by) const { return {low - Point{by, by}, high + Point{by, by}}; }
  constexpr bool contains(Point p) const {
    return low.x <= p.x && p.x <= high.x && low.y <= p.y && p.y <= high.y;
  }
  constexpr bool contains(const Box& other) const { return contains(other.low) && contains(other.high); }
  constexpr bool meets(const Box& other) const {
    return low.x <= other.high.x && other.low.x <= high.x && low.y <= other.high.y && other.low.y <= high.y;
  }
  constexpr void include(const Box& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y)};
  }
  constexpr void include(Point p) { include(Box{p, p}); }
  friend constexpr bool operator==(const Box&, const Box&) = default;
};

}  // namespace tollway::geo
