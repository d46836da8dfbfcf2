#include "engine/geometry/shape.hpp"

#include <numbers>

namespace tollway::geo {
namespace {

int sideOf(Point a, Point b, Point p) {
  const Wide turn = cross(b - a, p - a);
  return turn > 0 ? 1 : (turn < 0 ? -1 : 0);
}

/// Calls `test(a, b)` on each side of a core until one returns true. A lone point is a side.
template <typename Test>
bool anySide(std::span<const Point> core, Test test) {
  if (core.size() <= 2) return test(core.front(), core.back());
  Point previous = core.back();
  for (const Point corner : core) {
    if (test(previous, corner)) return true;
    previous = corner;
  }
  return false;
}

bool coreContains(const Shape& shape, Point p) {
  return shape.core.size() > 2 && ringContains(shape.core, p);
}

bool sidesCloserThan(const Shape& shape, Point a, Point b, Coord reach) {
  const Box near = Box::around(a, b).grown(std::max<Coord>(reach, 0));
  return anySide(shape.core, [&](Point c, Point d) {
    if (!near.meets(Box::around(c, d))) return false;
    if (a == b) return closerThan(c, d, a, reach) || (reach <= 0 && segmentsMeet(a, b, c, d));
    return closerThan(a, b, c, reach) || closerThan(a, b, d, reach) || closerThan(c, d, a, reach) ||
           closerThan(c, d, b, reach) || segmentsMeet(a, b, c, d);
  });
}

ClosestPoints closestOnSegments(Point a, Point b, Point c, Point d) {
  const Wide turn = cross(b - a, d - c);
  if (turn != 0 && segmentsMeet(a, b, c, d)) {
    const double along = static_cast<double>(cross(c - a, d - c)) / static_cast<double>(turn);
    const Point crossing = a + withLength(b - a, along * distance(a, b));
    return {crossing, crossing};
  }
  return std::min({ClosestPoints{a, nearestOnSegment(c, d, a)}, ClosestPoints{b, nearestOnSegment(c, d, b)},
                   ClosestPoints{nearestOnSegment(a, b, c), c}, ClosestPoints{nearestOnSegment(a, b, d), d}},
                  [](const ClosestPoints& x, const ClosestPoints& y) {
                    return distance(x.onFirst, x.onSecond) < distance(y.onFirst, y.onSecond);
                  });
}

}  // namespace

Point rotated(Point v, double degrees) {
  const double quarters = std::fmod(degrees, 360.0) / 90;
  if (quarters == std::floor(quarters)) {
    for (int turns = (static_cast<int>(quarters) + 4) % 4; turns > 0; --turns) v = perpendicular(v);
    return v;
  }
  const double sine = std::sin(quarters * std::numbers::pi / 2);
  const double cosine = std::cos(quarters * std::numbers::pi / 2);
  return {nearest(real(v.x) * cosine - real(v.y) * sine), nearest(real(v.x) * sine + real(v.y) * cosine)};
}

Shape rectangle(const Box& box) {
  return {{box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}}, 0};
}

Shape roundedRectangle(Point size, Coord cornerRadius) {
  const Coord radius = std::clamp<Coord>(cornerRadius, 0, std::min(size.x, size.y) / 2);
  const Point half{size.x / 2 - radius, size.y / 2 - radius};
  if (half == Point{}) return {{half}, radius};
  if (half.x == 0 || half.y == 0) return {{-half, half}, radius};
  return {rectangle({-half, half}).core, radius};
}

std::vector<Shape> strokes(std::span<const Point> line, Coord width) {
  std::vector<Shape> result;
  for (std::size_t i = 1; i < line.size(); ++i) result.push_back(stroke(line[i - 1], line[i], width));
  return result;
}

Shape placed(Shape shape, double degrees, Point offset) {
  for (Point& p : shape.core) p = rotated(p, degrees) + offset;
  return shape;
}

Box boundsOf(std::span<const Point> points) {
  Box box;
  for (const Point p : points) box.include(p);
  return box;
}

bool ringContains(std::span<const Point> ring, Point p) {
  bool inside = false;
  const bool onRing = !ring.empty() && anySide(ring, [&](Point a, Point b) {
    if (std::min(a.y, b.y) > p.y || std::max(a.y, b.y) < p.y) return false;
    const int side = sideOf(a, b, p);
    if ((a.y > p.y) != (b.y > p.y) && (side > 0) == (b.y > a.y)) inside = !inside;
    return side == 0 && Box::around(a, b).contains(p);
  });
  return onRing || (inside && ring.size() > 2);
}

bool segmentsMeet(Point a, Point b, Point c, Point d) {
  return Box::around(a, b).meets(Box::around(c, d)) && sideOf(a, b, c) * sideOf(a, b, d) <= 0 &&
         sideOf(c, d, a) * sideOf(c, d, b) <= 0;
}

Point nearestOnSegment(Point a, Point b, Point p) {
  const Point step = b - a;
  const Wide along = dot(p - a, step);
  const Wide whole = dot(step, step);
  if (along <= 0 || along >= whole) return along <= 0 ? a : b;
  const double share = static_cast<double>(along) / static_cast<double>(whole);
  return a + Point{nearest(real(step.x) * share), nearest(real(step.y) * share)};
}

bool closerThan(Point a, Point b, Point p, Coord reach) {
  if (reach <= 0) return false;
  const Point step = b - a;
  const Wide along = dot(p - a, step);
  const Wide whole = dot(step, step);
  const Wide reachSquared = Wide{reach} * reach;
  if (along <= 0 || along >= whole) {
    const Point fromEnd = p - (along <= 0 ? a : b);
    return dot(fromEnd, fromEnd) < reachSquared;
  }
  // `across` is the distance times the segment's length. The first test keeps its square in range.
  const Wide turn = cross(step, p - a);
  const Wide across = turn < 0 ? -turn : turn;
  return across < Wide{reach} * (std::abs(step.x) + std::abs(step.y)) &&
         across * across < reachSquared * whole;
}

bool closerThan(const Shape& shape, Point a, Point b, Coord gap) {
  return sidesCloserThan(shape, a, b, shape.radius + gap) || coreContains(shape, a);
}

bool closerThan(const Shape& a, const Shape& b, Coord gap) {
  const Coord reach = a.radius + b.radius + gap;
  return anySide(b.core, [&](Point c, Point d) { return sidesCloserThan(a, c, d, reach); }) ||
         coreContains(a, b.core.front()) || coreContains(b, a.core.front());
}

double distance(Point a, Point b, Point p) {
  const double dx = real(b.x - a.x);
  const double dy = real(b.y - a.y);
  const double px = real(p.x - a.x);
  const double py = real(p.y - a.y);
  const double along = a == b ? 0 : std::clamp((px * dx + py * dy) / (dx * dx + dy * dy), 0.0, 1.0);
  const double x = px - along * dx;
  const double y = py - along * dy;
  return std::sqrt(x * x + y * y);
}

double distance(const Shape& shape, Point p) {
  if (coreContains(shape, p)) return 0;
  double least = std::numeric_limits<double>::max();
  anySide(shape.core, [&](Point a, Point b) {
    least = std::min(least, distance(a, b, p));
    return false;
  });
  return std::max(0.0, least - real(shape.radius));
}

double distance(const Shape& a, const Shape& b) {
  const ClosestPoints points = closestPoints(a, b);
  return std::max(0.0, distance(points.onFirst, points.onSecond) - real(a.radius + b.radius));
}

ClosestPoints closestPoints(const Shape& a, const Shape& b) {
  if (coreContains(a, b.core.front())) return {b.core.front(), b.core.front()};
  if (coreContains(b, a.core.front())) return {a.core.front(), a.core.front()};
  ClosestPoints best;
  double least = std::numeric_limits<double>::max();
  anySide(a.core, [&](Point p, Point q) {
    return anySide(b.core, [&](Point r, Point s) {
      const ClosestPoints points = closestOnSegments(p, q, r, s);
      const double apart = distance(points.onFirst, points.onSecond);
      if (apart < least) {
        least = apart;
        best = points;
      }
      return least == 0;
    });
  });
  return best;
}

}  // namespace tollway::geo
