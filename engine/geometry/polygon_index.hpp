#pragma once

#include <array>
#include <vector>

#include "engine/geometry/box_index.hpp"
#include "engine/geometry/polygon.hpp"

namespace tollway::geo {

/// Answers many questions about one large region, such as a pour or a board's outline, without
/// walking all of its edges each time. The region's polygons must not overlap.
class PolygonIndex {
 public:
  PolygonIndex() = default;
  explicit PolygonIndex(std::span<const Polygon> polygons);

  const Box& bounds() const { return bounds_; }
  bool contains(Point p) const;
  /// Whether the shape is less than `gap` from the region's boundary.
  bool nearBoundary(const Shape& shape, Coord gap) const;
  /// Whether the shape is at most `reach` from the region.
  bool touches(const Shape& shape, Coord reach = 0) const {
    return nearBoundary(shape, reach + 1) || contains(shape.core[0]);
  }
  bool touches(const PolygonIndex& other, Coord reach = 0) const;
  bool encloses(const Shape& shape) const { return contains(shape.core[0]) && !nearBoundary(shape, 0); }

 private:
  /// Calls `test(a, b)` for each side whose bounds meet the box, until it holds.
  template <typename Test>
  bool anySide(const Box& box, Test test) const;
  void addRing(const Ring& ring);

  Box bounds_;
  std::vector<Point> corners_;             // each ring's, with its first once more
  std::vector<std::array<int, 2>> lines_;  // the first and last corner of a few sides in a row
  std::vector<Point> samples_;             // one corner of each polygon
  BoxIndex index_;                         // of the lines
};

}  // namespace tollway::geo
