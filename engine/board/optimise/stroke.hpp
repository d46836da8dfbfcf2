#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/point.hpp"

namespace tollway::lattice {

/// How a line of corners looks, as a length: its own, and more for each corner and each slanted run.
class Looks {
 public:
  explicit Looks(geo::Coord spacing) : unit_(geo::real(spacing)) {}

  /// Going on along `out` after coming in along `in`. Either may be zero, for no direction.
  double ofTurn(geo::Point in, geo::Point out) const;
  /// Two traces that leave one branch point.
  double ofFork(geo::Point first, geo::Point second) const;
  double ofLine(std::span<const geo::Point> corners, geo::Point before = {}, geo::Point after = {}) const;
  /// A smaller gain is not worth a change.
  double leastGain() const { return unit_ / 100; }

 private:
  double unit_;
};

/// Whether a run is level, upright or at 45 degrees, to within rounding.
bool isOctilinear(geo::Point run);

/// The corner of a shortest way from a to b at multiples of 45 degrees. It is `a` if there is none.
geo::Point doglegCorner(geo::Point a, geo::Point b, bool diagonalFirst);

/// Where the line through `a` along `u` meets that through `b` along `v`, unless they are nearly parallel.
std::optional<geo::Point> crossingOf(geo::Point a, geo::Point u, geo::Point b, geo::Point v);

}  // namespace tollway::lattice
