#pragma once

#include <span>

#include "engine/board/data/wiring.hpp"
#include "engine/geometry/polyline.hpp"

namespace tollway::pcb {

/// What pulling tight minimises: a line's length, and more for each corner and each run at an odd angle.
class LineCost {
 public:
  explicit LineCost(Coord spacing) : spacing_(geo::real(spacing)) {}

  /// Going on along `out` after coming in along `in`. Either may be zero, for no direction.
  double ofTurn(Point in, Point out) const {
    if (in == Point{} || out == Point{}) return 0;
    const double cosine = cosineBetween(in, out);
    if (cosine > 0.9999) return 0;
    return spacing_ * (cosine > 0.69 ? bluntCorner : cosine > -0.02 ? rightCorner : acuteCorner);
  }
  /// Two traces that leave one branch point.
  double ofFork(Point first, Point second) const {
    if (first == Point{} || second == Point{}) return 0;
    return cosineBetween(first, second) > 0.02 ? spacing_ * acuteCorner / 2 : 0;
  }
  double ofLine(std::span<const Point> corners, Point before = {}, Point after = {}) const {
    double sum = 0;
    for (std::size_t i = 1; i < corners.size(); ++i) {
      const Point run = corners[i] - corners[i - 1];
      if (run == Point{}) continue;
      const double length = geo::length(run);
      sum += (geo::isOctilinear(run) ? length : length * 1.1 + spacing_ * oddAngle) + ofTurn(before, run);
      before = run;
    }
    return sum + ofTurn(before, after);
  }
  /// A smaller gain is not worth a change.
  double minGain() const { return spacing_ / 100; }

 private:
  // Costs, in track spacings.
  static constexpr double bluntCorner = 0.3;
  static constexpr double rightCorner = 1.5;
  static constexpr double acuteCorner = 8;
  static constexpr double oddAngle = 2;

  static double cosineBetween(Point a, Point b) {
    return (geo::real(a.x) * geo::real(b.x) + geo::real(a.y) * geo::real(b.y)) /
           (geo::length(a) * geo::length(b));
  }

  double spacing_;
};

}  // namespace tollway::pcb
