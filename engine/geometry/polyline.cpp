#include "engine/geometry/polyline.hpp"

namespace tollway::geo {

void straighten(std::vector<Point>& corners) {
  std::size_t kept = 1;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const Point next = corners[i];
    if (kept > 1 && cross(corners[kept - 1] - corners[kept - 2], next - corners[kept - 1]) == 0) --kept;
    if (next != corners[kept - 1]) corners[kept++] = next;
  }
  if (kept == 1) corners[kept++] = corners[0];
  corners.resize(kept);
}

bool isOctilinear(Point run) {
  constexpr Coord straightEnough = 3 * micrometre;  // pads of one row often differ by a rounding error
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
  const auto turn = static_cast<double>(cross(u, v));
  if (std::abs(turn) <= 0.1 * length(u) * length(v)) return {};
  const double share = static_cast<double>(cross(b - a, v)) / turn;
  return a + Point{nearest(share * real(u.x)), nearest(share * real(u.y))};
}

}  // namespace tollway::geo
