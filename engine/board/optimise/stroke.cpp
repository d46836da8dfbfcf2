#include "engine/board/optimise/stroke.hpp"

namespace tollway::lattice {
namespace {

using geo::Coord;
using geo::Point;

// In track spacings.
constexpr double bluntCornerWorth = 0.3;
constexpr double rightCornerWorth = 1.5;
constexpr double acuteCornerWorth = 8;
constexpr double slantWorth = 2;

/// Pads of one row often differ by a rounding error, which is not worth a corner.
constexpr Coord straightEnough = 3 * geo::micrometre;

double cosineBetween(Point a, Point b) {
  return (geo::real(a.x) * geo::real(b.x) + geo::real(a.y) * geo::real(b.y)) /
         (geo::length(a) * geo::length(b));
}

}  // namespace

double Looks::ofTurn(Point in, Point out) const {
  if (in == Point{} || out == Point{}) return 0;
  const double cosine = cosineBetween(in, out);
  if (cosine > 0.9999) return 0;
  return unit_ * (cosine > 0.69 ? bluntCornerWorth : cosine > -0.02 ? rightCornerWorth : acuteCornerWorth);
}

double Looks::ofFork(Point first, Point second) const {
  if (first == Point{} || second == Point{}) return 0;
  return cosineBetween(first, second) > 0.02 ? unit_ * acuteCornerWorth / 2 : 0;
}

double Looks::ofLine(std::span<const Point> corners, Point before, Point after) const {
  double sum = 0;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const Point run = corners[i] - corners[i - 1];
    if (run == Point{}) continue;
    sum += geo::length(run) * (isOctilinear(run) ? 1 : 1.1) + (isOctilinear(run) ? 0 : unit_ * slantWorth) +
           ofTurn(before, run);
    before = run;
  }
  return sum + ofTurn(before, after);
}

bool isOctilinear(Point run) {
  const Coord x = std::abs(run.x);
  const Coord y = std::abs(run.y);
  return std::min({x, y, std::abs(x - y)}) <= straightEnough;
}

Point doglegCorner(Point a, Point b, bool diagonalFirst) {
  const Point run = b - a;
  if (isOctilinear(run)) return a;
  const Coord side = std::min(std::abs(run.x), std::abs(run.y));
  const Point diagonal{run.x < 0 ? -side : side, run.y < 0 ? -side : side};
  return diagonalFirst ? a + diagonal : b - diagonal;
}

std::optional<Point> crossingOf(Point a, Point u, Point b, Point v) {
  const auto turn = static_cast<double>(geo::cross(u, v));
  if (std::abs(turn) <= 0.1 * geo::length(u) * geo::length(v)) return {};
  const double share = static_cast<double>(geo::cross(b - a, v)) / turn;
  return a + Point{geo::nearest(share * geo::real(u.x)), geo::nearest(share * geo::real(u.y))};
}

}  // namespace tollway::lattice
