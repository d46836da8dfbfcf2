#include "engine/board/rules/knock_out.hpp"

#include <complex>
#include <numbers>

#include "engine/geometry/curve.hpp"

namespace tollway::pcb {
namespace {

constexpr double wholeTurn = 2 * std::numbers::pi;
/// A circle gets a multiple of the first number of tangents. The corners of a polygon are cut as if from a
/// circle with at least the second.
constexpr int tangentMultiple = 8;
constexpr int leastCornerTangents = 16;

int tangentsPerCircle(Coord radius, Coord error) {
  const double sag = std::min(1.0, geo::real(error) / geo::real(radius));
  return std::max(tangentMultiple, static_cast<int>(std::lround(std::numbers::pi / std::acos(1 - sag))));
}

double turnBetween(Point in, Point out) {
  return std::atan2(static_cast<double>(geo::cross(in, out)), static_cast<double>(geo::dot(in, out)));
}

/// The steps that lead to and from a ring's corner.
std::pair<Point, Point> sidesAt(const geo::Ring& ring, std::size_t i) {
  return {ring[i] - ring[(i + ring.size() - 1) % ring.size()], ring[(i + 1) % ring.size()] - ring[i]};
}

/// Without repeated corners, and with a positive area.
geo::Ring tidied(geo::Ring ring) {
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
  if (geo::signedArea(ring) < 0) std::ranges::reverse(ring);
  return ring;
}

bool turnsOneWay(const geo::Ring& ring) {
  if (ring.size() <= 2) return true;
  double turned = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const auto [in, out] = sidesAt(ring, i);
    if (geo::cross(in, out) < 0) return false;
    turned += turnBetween(in, out);
  }
  return geo::signedArea(ring) > 0 && turned < 1.5 * wholeTurn;
}

geo::Ring tangentsAround(const geo::Ring& core, Coord radius, Coord inset, Coord error) {
  const bool round = core.size() <= 2;
  double step = wholeTurn;  // a sharp corner gets one tangent, across its middle
  if (radius > 0 || round) {
    const int count = tangentsPerCircle(std::max<Coord>(radius, 1), error);
    step /= round ? (count + tangentMultiple - 1) / tangentMultiple * tangentMultiple
                  : std::max(count, leastCornerTangents);
  }
  const std::complex<double> halfStep = std::polar(1.0, step / 2);
  geo::Ring ring;
  ring.reserve(static_cast<std::size_t>(wholeTurn / step) + 2 * core.size());
  for (std::size_t i = 0; i < core.size(); ++i) {
    const auto [in, out] = sidesAt(core, i);
    std::complex<double> normal = 1;
    if (in != Point{}) normal = std::complex(geo::real(in.y), -geo::real(in.x)) / geo::length(in);
    const auto turnBy = [&](std::complex<double> half) {
      const std::complex<double> corner = normal * half * (geo::real(radius + inset + 1) / half.real());
      ring.push_back(core[i] + Point{geo::nearest(corner.real()), geo::nearest(corner.imag())});
      normal *= half * half;
    };
    const double sweep = round ? wholeTurn / static_cast<double>(core.size()) : turnBetween(in, out);
    const int steps = std::max(0, static_cast<int>(std::ceil(sweep / step - 1e-4)) - (round ? 0 : 1));
    const std::complex<double> halfEnd = round ? 1 : std::polar(1.0, (sweep - steps * step) / 4);
    if (!round) turnBy(halfEnd);
    for (int k = 0; k < steps; ++k) turnBy(halfStep);
    if (!round) turnBy(halfEnd);
  }
  return ring;
}

geo::Ring smoothed(const geo::Ring& ring, Coord radius, bool chamfer, Coord error) {
  geo::Ring result;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const auto [in, out] = sidesAt(ring, i);
    if (geo::cross(in, out) == 0) {
      result.push_back(ring[i]);
      continue;
    }
    const double half = std::abs(turnBetween(in, out)) / 2;
    const double cut = std::min(
        {geo::real(radius) * (chamfer ? 1 : std::tan(half)), geo::length(in) / 2, geo::length(out) / 2});
    const Point from = ring[i] - geo::withLength(in, cut);
    const Point to = ring[i] + geo::withLength(out, cut);
    if (chamfer || cut < geo::real(error)) {
      result.insert(result.end(), {from, to});
    } else {
      const Point mid =
          ring[i] + geo::withLength(geo::midpoint(from, to) - ring[i], cut * std::tan(half / 2));
      append(result, geo::flattenArc(from, mid, to, error));
    }
  }
  return result;
}

}  // namespace

geo::Region knockOutOf(const Shape& shape, Coord gap, Coord inset, Coord error) {
  const geo::Ring core = tidied(shape.core);
  const Coord radius = shape.radius + gap;
  if (radius + inset > 0 && turnsOneWay(core)) return {{tangentsAround(core, radius, inset, error), {}}};
  if (radius > 0) return geo::covering(shape, gap + inset, error);
  const geo::Region area = geo::covering(shape, 0, error);
  return inset == 0 ? area : geo::offset(area, inset, geo::Corners::chamfered);
}

geo::Ring convexHull(std::vector<Point> points) {
  sortUnique(points);
  if (points.size() < 3) return points;
  geo::Ring hull;
  for (int half = 0; half < 2; ++half) {
    const std::size_t start = hull.size();
    for (const Point p : points) {
      while (hull.size() >= start + 2 &&
             geo::cross(hull.back() - hull[hull.size() - 2], p - hull.back()) <= 0)
        hull.pop_back();
      hull.push_back(p);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

geo::Region withSmoothCorners(const geo::Region& region, Coord radius, bool chamfer, Coord error) {
  geo::Region result;
  for (const geo::Polygon& polygon : region) {
    result.push_back({smoothed(polygon.outer, radius, chamfer, error), {}});
    for (const geo::Ring& hole : polygon.holes)
      result.back().holes.push_back(smoothed(hole, radius, chamfer, error));
  }
  return geo::unite(result);
}

}  // namespace tollway::pcb
