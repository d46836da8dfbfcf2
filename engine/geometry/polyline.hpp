#pragma once

#include <optional>
#include <vector>

#include "engine/geometry/point.hpp"

namespace tollway::geo {

/// Drops corners that repeat, or lie in a straight line.
void straighten(std::vector<Point>& corners);

/// Whether a run is level, upright or at 45 degrees, to within rounding.
bool isOctilinear(Point run);

/// The corner of a shortest way from a to b at multiples of 45 degrees. It is `a` if there is none.
Point doglegCorner(Point a, Point b, bool diagonalFirst);

/// Where the line through `a` along `u` meets that through `b` along `v`, unless they are nearly parallel.
std::optional<Point> crossingOf(Point a, Point u, Point b, Point v);

/// Squared distances from one segment, for the many nodes along it.
class SegmentDistance {
 public:
  SegmentDistance(Point a, Point b)
      : a_(a), x_(real(b.x - a.x)), y_(real(b.y - a.y)), scale_(a == b ? 0 : 1 / (x_ * x_ + y_ * y_)) {}

  double squared(Point p) const {
    const double x = real(p.x - a_.x);
    const double y = real(p.y - a_.y);
    const double share = std::clamp((x * x_ + y * y_) * scale_, 0.0, 1.0);
    return (x - share * x_) * (x - share * x_) + (y - share * y_) * (y - share * y_);
  }

 private:
  Point a_;
  double x_;
  double y_;
  double scale_;
};

}  // namespace tollway::geo
