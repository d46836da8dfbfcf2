#include "engine/geometry/polygon.hpp"

#include <numbers>
#include <optional>
#include <polyclipping/clipper.hpp>
#include <utility>

#include "engine/base/random.hpp"
#include "engine/geometry/curve.hpp"
#include "engine/geometry/polygon_index.hpp"
#include "engine/geometry/strips.hpp"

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

Rings ringsOf(const Region& region) {
  Rings rings;
  for (const Polygon& polygon : region) {
    rings.push_back(oriented(polygon.outer, true));
    for (const Ring& hole : polygon.holes) rings.push_back(oriented(hole, false));
  }
  return rings;
}

clip::Paths pathsOf(const Rings& rings) {
  clip::Paths paths;
  for (const Ring& ring : rings) {
    clip::Path& path = paths.emplace_back();
    path.reserve(ring.size());
    for (const Point p : ring) path.emplace_back(p.x, p.y);
  }
  return paths;
}

Rings ringsOf(const clip::Paths& paths) {
  Rings rings;
  for (const clip::Path& path : paths) {
    Ring& ring = rings.emplace_back();
    ring.reserve(path.size());
    for (const clip::IntPoint& p : path) ring.push_back({p.X, p.Y});
  }
  return rings;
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

Region regionOf(Rings rings) {
  Region region;
  std::vector<Ring> holes;
  for (Ring& ring : rings) {
    const double area = signedArea(ring);
    if (area > 0)
      region.push_back({std::move(ring), {}});
    else if (area < 0)
      holes.push_back(std::move(ring));
  }
  adoptHoles(region, std::move(holes));
  return region;
}

Region combine(clip::ClipType operation, const Rings& subject, const Rings& other,
               clip::PolyFillType rule = clip::pftNonZero, StripMemo* memo = nullptr) {
  const auto apply = [&](const Rings& first, const Rings& second) {
    clip::Clipper clipper;
    clipper.AddPaths(pathsOf(first), clip::ptSubject, true);
    clipper.AddPaths(pathsOf(second), clip::ptClip, true);
    clip::Paths result;
    clipper.Execute(operation, result, rule, rule);
    return ringsOf(result);
  };
  return regionOf(inStrips(subject, other, {apply, mix(operation, rule)}, memo));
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

/// A ring that takes in holes, each by a slit to the nearest side on its left.
class SlitRing {
 public:
  SlitRing(const Ring& outer, std::size_t holes) : bounds_(boundsOf(outer)), bands_(holes + 1) {
    link(outer, 0);
  }

  /// The hole must start at its leftmost corner.
  void join(const Ring& hole) {
    const Point from = hole.front();
    std::optional<std::size_t> side;
    Coord sideX = std::numeric_limits<Coord>::min();
    for (const std::size_t candidate : bands_[bandOf(from.y)]) {
      const Point a = corners_[candidate].at;
      const Point b = corners_[corners_[candidate].next].at;
      if (a.y < from.y || b.y > from.y || a.y == b.y) continue;
      const Coord x = a.x + nearest(real(b.x - a.x) * real(from.y - a.y) / real(b.y - a.y));
      if (x <= from.x && x > sideX) {
        sideX = x;
        side = candidate;
      }
    }
    if (!side) return;
    Ring detour{{sideX, from.y}};
    detour.insert(detour.end(), hole.begin(), hole.end());
    detour.push_back(from);
    detour.push_back({sideX, from.y});
    link(detour, std::exchange(corners_[*side].next, corners_.size()));
  }

  Ring ring() const {
    Ring ring;
    for (std::size_t at = 0; ring.size() < corners_.size(); at = corners_[at].next)
      ring.push_back(corners_[at].at);
    return ring;
  }

 private:
  struct LinkedCorner {
    Point at;
    std::size_t next;
  };

  std::size_t bandOf(Coord y) const {
    const Coord within = std::clamp<Coord>(y - bounds_.low.y, 0, bounds_.height());
    return static_cast<std::size_t>(real(within) / real(bounds_.height() + 1) *
                                    static_cast<double>(bands_.size()));
  }

  /// With the area on their left, only sides that run towards -y face a hole.
  void link(const Ring& line, std::size_t then) {
    const std::size_t first = corners_.size();
    for (const Point corner : line) corners_.push_back({corner, corners_.size() + 1});
    corners_.back().next = then;
    for (std::size_t i = first; i < corners_.size(); ++i) {
      const Coord from = corners_[i].at.y;
      const Coord to = corners_[corners_[i].next].at.y;
      for (std::size_t band = bandOf(to); to < from && band <= bandOf(from); ++band)
        bands_[band].push_back(i);
    }
  }

  Box bounds_;
  std::vector<LinkedCorner> corners_;
  std::vector<std::vector<std::size_t>> bands_;  // the sides that reach into each stretch of y
};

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
  return combine(clip::ctUnion, rings, {}, clip::pftEvenOdd);
}

Region unite(const Region& a, const Region& b) { return combine(clip::ctUnion, ringsOf(a), ringsOf(b)); }

Region subtract(const Region& from, const Region& what, StripMemo* memo) {
  return combine(clip::ctDifference, ringsOf(from), ringsOf(what), clip::pftNonZero, memo);
}

Region intersect(const Region& a, const Region& b) {
  return combine(clip::ctIntersection, ringsOf(a), ringsOf(b));
}

Region offset(const Region& region, Coord amount, Corners corners, Coord error, StripMemo* memo) {
  const clip::JoinType join = corners == Corners::round   ? clip::jtRound
                              : corners == Corners::sharp ? clip::jtMiter
                                                          : clip::jtSquare;
  const Coord reach = nearest(real(std::abs(amount)) * (corners == Corners::sharp ? mitreLimit : 1.5));
  const auto apply = [&](const Rings& rings, const Rings&) {
    clip::ClipperOffset offsetter(mitreLimit, real(error));
    offsetter.AddPaths(pathsOf(rings), join, clip::etClosedPolygon);
    clip::Paths result;
    offsetter.Execute(result, real(amount));
    return ringsOf(result);
  };
  return regionOf(inStrips(ringsOf(region), {}, {apply, mix(mix(mix(0, join), amount), error), reach}, memo));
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
  if (!holes.empty() && !ring.empty()) {
    SlitRing slit(ring, holes.size());
    for (const Ring& hole : holes) slit.join(hole);
    ring = slit.ring();
  }
  dropRepeats(ring);
  return ring;
}

}  // namespace tollway::geo
