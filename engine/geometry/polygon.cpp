#include "engine/geometry/polygon.hpp"

#include <numbers>
#include <polyclipping/clipper.hpp>

#include "engine/geometry/curve.hpp"
#include "engine/geometry/polygon_index.hpp"

namespace tollway::geo {
namespace {

namespace clip = ClipperLib;

/// Sharp corners longer than this many offsets are cut off.
constexpr double mitreLimit = 4;
/// From this many corners on, indexing a ring beats walking it for each hole.
constexpr std::size_t cornersWorthIndexing = 256;

Ring oriented(Ring ring, bool positive) {
  if ((signedArea(ring) >= 0) != positive) std::ranges::reverse(ring);
  return ring;
}

void appendPath(clip::Paths& paths, const Ring& ring, bool positive) {
  clip::Path& path = paths.emplace_back();
  path.reserve(ring.size());
  for (const Point p : oriented(ring, positive)) path.emplace_back(p.x, p.y);
}

clip::Paths pathsOf(const Region& region) {
  clip::Paths paths;
  for (const Polygon& polygon : region) {
    appendPath(paths, polygon.outer, true);
    for (const Ring& hole : polygon.holes) appendPath(paths, hole, false);
  }
  return paths;
}

/// Gives each hole to the smallest outer ring around it. Clipper's own tree does the same in time
/// that grows with the square of a pour's size.
void adoptHoles(Region& region, std::vector<Ring> holes) {
  std::vector<std::pair<double, std::size_t>> bySize;
  std::vector<Box> bounds;
  for (std::size_t i = 0; i < region.size(); ++i) {
    bySize.emplace_back(signedArea(region[i].outer), i);
    bounds.push_back(boundsOf(region[i].outer));
  }
  std::ranges::sort(bySize);
  std::vector<PolygonIndex> indexes(region.size());
  const auto surrounds = [&](std::size_t i, Point p) {
    if (region[i].outer.size() < cornersWorthIndexing) return ringContains(region[i].outer, p);
    if (indexes[i].bounds().empty()) indexes[i] = PolygonIndex(Region{{region[i].outer, {}}});
    return indexes[i].contains(p);
  };
  for (Ring& hole : holes) {
    const Box box = boundsOf(hole);
    const double size = -signedArea(hole);
    const auto owner = std::ranges::find_if(bySize, [&](const auto& entry) {
      const auto [area, i] = entry;
      return area > size && bounds[i].contains(box) &&
             (i == bySize.back().second ||
              (surrounds(i, hole.front()) && surrounds(i, hole[hole.size() / 2])));
    });
    if (owner != bySize.end()) region[owner->second].holes.push_back(std::move(hole));
  }
}

Region regionOf(const clip::Paths& paths) {
  Region region;
  std::vector<Ring> holes;
  for (const clip::Path& path : paths) {
    Ring ring;
    ring.reserve(path.size());
    for (const clip::IntPoint& p : path) ring.push_back({p.X, p.Y});
    const double area = signedArea(ring);
    if (area > 0)
      region.push_back({std::move(ring), {}});
    else if (area < 0)
      holes.push_back(std::move(ring));
  }
  adoptHoles(region, std::move(holes));
  return region;
}

Region combine(clip::ClipType operation, const clip::Paths& subject, const clip::Paths& other,
               clip::PolyFillType rule = clip::pftNonZero) {
  clip::Clipper clipper;
  clipper.AddPaths(subject, clip::ptSubject, true);
  clipper.AddPaths(other, clip::ptClip, true);
  clip::Paths result;
  clipper.Execute(operation, result, rule, rule);
  return regionOf(result);
}

/// For a ring of positive area with no repeated corner.
bool isConvex(const Ring& ring) {
  int reversals = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point in = ring[(i + 1) % ring.size()] - ring[i];
    const Point out = ring[(i + 2) % ring.size()] - ring[(i + 1) % ring.size()];
    if (cross(in, out) < 0) return false;
    reversals += (in > Point{}) != (out > Point{}) ? 1 : 0;
  }
  return reversals <= 2;
}

/// The sides move out by exactly `radius`, and each corner becomes tangents to its arc.
Ring aroundConvex(const Ring& core, Coord radius, Coord error) {
  constexpr double turn = 2 * std::numbers::pi;
  const double widestStep = turn / chordsPerCircle(radius, error);
  const auto outwards = [](Point side) { return std::atan2(-real(side.x), real(side.y)); };
  Ring ring;
  for (std::size_t i = 0; i < core.size(); ++i) {
    const Point corner = core[i];
    double from = 0;
    double sweep = turn;
    if (core.size() > 1) {
      const Point in = corner - core[(i + core.size() - 1) % core.size()];
      const Point out = core[(i + 1) % core.size()] - corner;
      from = outwards(in);
      sweep = std::atan2(static_cast<double>(cross(in, out)), static_cast<double>(dot(in, out)));
    }
    const int steps = std::max(1, static_cast<int>(std::ceil(sweep / widestStep - 1e-6)));
    const double step = sweep / steps;
    const double reach = real(radius + 1) / std::cos(step / 2);
    for (int k = 0; k < steps; ++k) {
      const double angle = from + (k + 0.5) * step;
      ring.push_back(corner + Point{nearest(reach * std::cos(angle)), nearest(reach * std::sin(angle))});
    }
  }
  return ring;
}

/// Splices a hole, which starts at its leftmost corner, into the nearest side to the left of it.
void joinHole(Ring& ring, const Ring& hole) {
  const Point from = hole.front();
  std::size_t side = ring.size();
  Coord sideX = std::numeric_limits<Coord>::min();
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point a = ring[i];
    const Point b = ring[i + 1 == ring.size() ? 0 : i + 1];
    // With the area on their left, only sides that run towards -y face the hole.
    if (a.y < from.y || b.y > from.y || a.y == b.y) continue;
    const Coord x = a.x + nearest(real(b.x - a.x) * real(from.y - a.y) / real(b.y - a.y));
    if (x <= from.x && x > sideX) {
      sideX = x;
      side = i;
    }
  }
  if (side == ring.size()) return;
  Ring detour{{sideX, from.y}};
  detour.insert(detour.end(), hole.begin(), hole.end());
  detour.push_back(from);
  detour.push_back({sideX, from.y});
  ring.insert(ring.begin() + static_cast<std::ptrdiff_t>(side) + 1, detour.begin(), detour.end());
}

void dropRepeats(Ring& ring) {
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
}

}  // namespace

double signedArea(std::span<const Point> ring) {
  Wide twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) twice += cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  return static_cast<double>(twice) / 2;
}

double areaOf(const Polygon& polygon) {
  double area = std::abs(signedArea(polygon.outer));
  for (const Ring& hole : polygon.holes) area -= std::abs(signedArea(hole));
  return area;
}

double areaOf(const Region& region) {
  double area = 0;
  for (const Polygon& polygon : region) area += areaOf(polygon);
  return area;
}

Box boundsOf(const Region& region) {
  Box box;
  for (const Polygon& polygon : region) box.include(boundsOf(polygon.outer));
  return box;
}

bool contains(const Polygon& polygon, Point p) {
  return ringContains(polygon.outer, p) &&
         std::ranges::none_of(
             polygon.holes, [&](const Ring& hole) { return ringContains(hole, p); });
}

bool contains(const Region& region, Point p) {
  return std::ranges::any_of(
      region, [&](const Polygon& polygon) { return contains(polygon, p); });
}

Region covering(const Shape& shape, Coord margin, Coord error) {
  const Coord radius = shape.radius + margin;
  Ring core = oriented(shape.core, true);
  dropRepeats(core);
  if (radius > 0 && isConvex(core)) return {{aroundConvex(core, radius, error), {}}};
  Region region = unite({{core, {}}});
  if (radius > 0 && region.empty()) {  // a polygon of no area is still a line
    for (const Shape& side : strokes(core, 0)) region.push_back(covering(side, radius, error).front());
    return unite(region);
  }
  // Clipper's chords lie inside their arcs, by up to 2.25 times its tolerance, so the radius grows by more.
  return radius == 0 ? region : offset(region, radius + error / 2, Corners::round, error / 5);
}

Region enclosedBy(const std::vector<Ring>& rings) {
  clip::Paths paths;
  for (const Ring& ring : rings) appendPath(paths, ring, true);
  return combine(clip::ctUnion, paths, {}, clip::pftEvenOdd);
}

Region unite(const Region& a, const Region& b) { return combine(clip::ctUnion, pathsOf(a), pathsOf(b)); }

Region subtract(const Region& from, const Region& what) {
  return combine(clip::ctDifference, pathsOf(from), pathsOf(what));
}

Region intersect(const Region& a, const Region& b) {
  return combine(clip::ctIntersection, pathsOf(a), pathsOf(b));
}

Region offset(const Region& region, Coord amount, Corners corners, Coord error) {
  const clip::JoinType join = corners == Corners::round   ? clip::jtRound
                              : corners == Corners::sharp ? clip::jtMiter
                                                          : clip::jtSquare;
  clip::ClipperOffset offsetter(mitreLimit, real(error));
  offsetter.AddPaths(pathsOf(region), join, clip::etClosedPolygon);
  clip::Paths result;
  offsetter.Execute(result, real(amount));
  return regionOf(result);
}

Ring fractured(const Polygon& polygon) {
  std::vector<Ring> holes;
  for (const Ring& hole : polygon.holes) {
    if (hole.size() > 2) {
      Ring& turned = holes.emplace_back(oriented(hole, false));
      std::ranges::rotate(turned, std::ranges::min_element(turned));
    }
  }
  std::ranges::sort(holes);
  Ring ring = oriented(polygon.outer, true);
  for (const Ring& hole : holes) joinHole(ring, hole);
  dropRepeats(ring);
  return ring;
}

}  // namespace tollway::geo
