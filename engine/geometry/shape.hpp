#pragma once

#include <span>
#include <vector>

#include "engine/geometry/point.hpp"

namespace tollway::geo {

/// The corners of a closed outline, without repeating the first.
using Ring = std::vector<Point>;

/// All that lies within `radius` of a core. A core of one point gives a disc, of two a stroke with
/// round ends, and of more a filled polygon (concave or not, in either direction).
struct Shape {
  std::vector<Point> core;
  Coord radius = 0;
  friend bool operator==(const Shape&, const Shape&) = default;
};

inline Shape disc(Point centre, Coord diameter) { return {{centre}, diameter / 2}; }
inline Shape stroke(Point a, Point b, Coord width) { return {{a, b}, width / 2}; }
Shape rectangle(const Box& box);
/// Centred on the origin. Half the shorter side as `cornerRadius` gives an oval or a disc.
Shape roundedRectangle(Point size, Coord cornerRadius);
/// One stroke for each step of an open line.
std::vector<Shape> strokes(std::span<const Point> line, Coord width);
/// Turned about the origin from +x towards +y, then moved.
Shape placed(Shape shape, double degrees, Point offset);

Box boundsOf(std::span<const Point> points);
inline Box boundsOf(const Shape& shape) { return boundsOf(shape.core).grown(shape.radius); }

/// Even-odd rule. A point on the ring itself is inside.
bool ringContains(std::span<const Point> ring, Point p);
/// Whether two closed segments share a point. Exact.
bool segmentsMeet(Point a, Point b, Point c, Point d);
/// The point of segment ab nearest to `p`, rounded.
Point nearestOnSegment(Point a, Point b, Point p);

/// Whether `p` is less than `reach` from segment ab. Exact, as is every `closerThan`.
bool closerThan(Point a, Point b, Point p, Coord reach);
/// Whether segment ab (a point if a == b) is less than `gap` from the shape, or meets its core.
bool closerThan(const Shape& shape, Point a, Point b, Coord gap);
/// Whether less than `gap` lies between the shapes, or their cores meet.
bool closerThan(const Shape& a, const Shape& b, Coord gap);
inline bool touches(const Shape& a, const Shape& b) { return closerThan(a, b, 1); }
inline bool contains(const Shape& shape, Point p) { return closerThan(shape, p, p, 1); }

/// Distances are for costs and messages; `closerThan` decides what is legal. Overlap gives 0.
double distance(Point a, Point b, Point p);
double distance(const Shape& shape, Point p);
double distance(const Shape& a, const Shape& b);

/// A point of each shape's core, as near to each other as any.
struct ClosestPoints {
  Point onFirst;
  Point onSecond;
};
ClosestPoints closestPoints(const Shape& a, const Shape& b);

}  // namespace tollway::geo
