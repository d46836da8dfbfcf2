#include "engine/board/grid/shadows.hpp"

#include <boost/container/small_vector.hpp>

#include "engine/geometry/polyline.hpp"

namespace tollway::pcb {
namespace {

/// The positions of the nodes in a window, from a corner.
class NodePatch {
 public:
  NodePatch(const BoardLattice& lattice, const Window& window, GridLayer layer, Point corner)
      : width_(window.right - window.left + 1) {
    places_.reserve(static_cast<std::size_t>(width_) * (window.bottom - window.top + 1));
    for (int y = window.top; y <= window.bottom; ++y) {
      for (int x = window.left; x <= window.right; ++x) {
        const Point away = lattice.position(GridSite::at(x, y, layer)) - corner;
        places_.push_back({geo::real(away.x), geo::real(away.y)});
      }
    }
  }

  /// Nodes are numbered row by row.
  double squared(int node) const {
    return places_[node][0] * places_[node][0] + places_[node][1] * places_[node][1];
  }

  /// The square of how near a step from an inner node, to one no nearer the corner, passes the corner.
  double nearestPass(int node) const {
    const auto [hereX, hereY] = places_[node];
    double saved = 0;
    for (int heading = 0; heading < headings; ++heading) {
      const auto [thereX, thereY] = places_[node + headingY[heading] * width_ + headingX[heading]];
      const double x = thereX - hereX;
      const double y = thereY - hereY;
      const double towards = -(hereX * x + hereY * y);
      const double length = x * x + y * y;
      // One test of both limits is seldom true, and so is well predicted.
      if (std::min(towards, length - 2 * towards) >= 0) saved = std::max(saved, towards * towards / length);
    }
    return squared(node) - saved;
  }

 private:
  int width_;
  boost::container::small_vector<std::array<double, 2>, 400> places_;
};

/// Whether some step from `site`, to a node no nearer the segment, crosses it.
bool stepCrosses(const BoardLattice& lattice, GridSite site, Point a, Point b,
                 const geo::SegmentDistance& segment) {
  const Point here = lattice.position(site);
  const bool side = geo::cross(b - a, here - a) > 0;
  for (int heading = 0; heading < headings; ++heading) {
    const Point there = lattice.position(site.moved(heading));
    if ((geo::cross(b - a, there - a) > 0) != side && segment.squared(there) >= segment.squared(here) &&
        geo::segmentsMeet(a, b, here, there))
      return true;
  }
  return false;
}

/// The lowest `count` bits, or all 64.
std::uint64_t lowBits(int count) { return count >= 64 ? UINT64_MAX : (std::uint64_t{1} << count) - 1; }

class ShadowCaster {
 public:
  // NOLINTNEXTLINE(*-member-init): only `targets_` is read of `room_`
  ShadowCaster(const BlockageMap& blockages, GridLayer layer, std::span<const ShadowReach> reaches,
               IndexSet& shadow)
      : lattice_(blockages.lattice()),
        layer_(layer),
        shadow_(shadow),
        targets_(room_.data(), reaches.size()) {
    for (std::size_t i = 0; i < reaches.size(); ++i) {
      const auto [wireType, reach] = reaches[i];
      const double radius = geo::real(reach) - reachTolerance;
      const double fringe = blockages.isVia(wireType) ? 0 : fringeOf(reach, lattice_.pitch());
      targets_[i] = {blockages.place(wireType, GridSite::at(0, 0, layer)),
                     radius / geo::real(lattice_.pitch()), radius * radius, fringe * fringe};
      farthest_ = std::max(farthest_, reach);
      farthestFringe_ = std::max(farthestFringe_, fringe);
    }
    std::ranges::sort(targets_, {},
                      [](const Target& target) { return std::pair(target.limit, target.base); });
  }

  void castSegment(Point a, Point b) {
    if (std::pair(a.y, a.x) > std::pair(b.y, b.x)) std::swap(a, b);
    const bool anyNudged = castOnNudgedNodes(a, b);
    castOnPlainNodes(a, b, anyNudged);
  }

  /// Adds the nearer end of each step that would pass the corner too closely.
  void castFringe(Point corner) {
    if (farthestFringe_ == 0) return;
    Window around;
    lattice_.forEachRunNear(corner, corner, static_cast<Coord>(farthestFringe_),
                            [&](int y, int first, int last) {
                              if (first <= last) around.include({first - 1, y - 1, last + 1, y + 1});
                            });
    if (around == Window()) return;
    const NodePatch patch(lattice_, around, layer_, corner);
    for (int y = around.top + 1; y < around.bottom; ++y) {
      for (int x = around.left + 1; x < around.right; ++x) {
        const int node = (y - around.top) * (around.right - around.left + 1) + x - around.left;
        const double squared = patch.squared(node);
        double passing = -1;
        for (const Target& target : targets_) {
          if (squared < target.limit) break;
          if (squared >= target.fringe) continue;
          if (passing < 0) passing = patch.nearestPass(node);
          if (passing < target.limit) shadow_.insert(target.base + lattice_.cell(GridSite::at(x, y, 0)));
        }
      }
    }
  }

 private:
  /// A wire type's map on the layer.
  struct Target {
    std::uint32_t base;
    double radius;  ///< in pitches
    double limit;   ///< its square, in nanometres
    double fringe;  ///< likewise; 0 for a via, which takes no steps
  };

  std::uint64_t nudgedIn(int x, int y, int last) const {
    return lattice_.nudgedNodes().run(lattice_.node(GridSite::at(x, y, layer_))) & lowBits(last - x + 1);
  }

  /// One by one. Returns whether there were any near.
  bool castOnNudgedNodes(Point a, Point b) {
    const Coord leap = farthestFringe_ == 0 ? 0 : static_cast<Coord>(fringeOf(0, lattice_.pitch()));
    const geo::SegmentDistance segment(a, b);
    bool any = false;
    lattice_.forEachRunNear(a, b, std::max(farthest_, leap), [&](int y, int first, int last) {
      for (int x = first; x <= last; x += 64) {
        const std::uint64_t nudged = nudgedIn(x, y, last);
        if (nudged != 0) castOnRun(GridSite::at(x, y, layer_), nudged, a, b, segment);
        any = any || nudged != 0;
      }
    });
    return any;
  }

  void castOnRun(GridSite first, std::uint64_t nudged, Point a, Point b,
                 const geo::SegmentDistance& segment) {
    const double leap = fringeOf(0, lattice_.pitch());
    // By the narrowest shadow that holds them. Only these are read.
    std::array<std::uint64_t, maxWireTypes + 1> runs;  // NOLINT(*-member-init)
    std::fill_n(runs.begin(), targets_.size() + 1, 0);
    for (std::uint64_t rest = nudged; rest != 0; rest &= rest - 1) {
      const GridSite site = first.moved(0, std::countr_zero(rest));
      const double squared = segment.squared(lattice_.position(site));
      std::size_t missed = 0;
      for (const Target& target : targets_) missed += squared >= target.limit ? 1 : 0;
      runs[missed] |= rest & -rest;
      // A long step between nudged nodes can cross a narrow shadow with neither end in it.
      if (missed == 0 || squared >= leap * leap || a == b || !stepCrosses(lattice_, site, a, b, segment))
        continue;
      for (const Target& target : targets_.first(missed))
        if (target.fringe > 0) shadow_.insert(target.base + lattice_.cell(site));
    }
    std::uint64_t held = 0;
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      held |= runs[i];
      shadow_.insertRun(targets_[i].base + lattice_.cell(first), held);
    }
  }

  /// Row by row, between the two sides of the stroke.
  void castOnPlainNodes(Point a, Point b, bool anyNudged) {
    const double ax = lattice_.columnAt(a.x);
    const double ay = lattice_.rowAt(a.y);
    const double bx = lattice_.columnAt(b.x);
    const double by = lattice_.rowAt(b.y);
    const double length = geo::distance(a, b);
    const double alongX = a == b ? 1 : geo::real(b.x - a.x) / length;
    const double alongY = a == b ? 0 : geo::real(b.y - a.y) / length;
    const double slope = a.y == b.y ? 0 : alongX / alongY;
    for (const Target& target : targets_) {
      const double radius = target.radius;
      const auto edge = [&](int y, double side) {
        const double raised = y + side * alongX * radius;
        if (raised > ay && raised < by) return ax + side * alongY * radius + (raised - ay) * slope;
        const bool atA = raised <= ay;
        const double height = y - (atA ? ay : by);
        return (atA ? ax : bx) + side * std::sqrt(std::max(0.0, radius * radius - height * height));
      };
      const int lastRow = BoardLattice::lastUpTo(by + radius, lattice_.rows());
      for (int y = BoardLattice::firstFrom(ay - radius); y <= lastRow; ++y) {
        const int last = BoardLattice::lastUpTo(edge(y, 1), lattice_.columns());
        for (int x = BoardLattice::firstFrom(edge(y, -1)); x <= last; x += 64) {
          shadow_.insertRun(target.base + lattice_.cell(GridSite::at(x, y, 0)),
                            lowBits(last - x + 1) & ~(anyNudged ? nudgedIn(x, y, last) : 0));
        }
      }
    }
  }

  const BoardLattice& lattice_;
  GridLayer layer_;
  IndexSet& shadow_;
  std::array<Target, maxWireTypes> room_;
  std::span<Target> targets_;  // the narrowest shadow first
  Coord farthest_ = 0;
  double farthestFringe_ = 0;
};

}  // namespace

void castShadow(const BlockageMap& blockages, WireTypeId wireType, GridLayer layer,
                std::span<const Point> line, Coord reach, IndexSet& shadow, Grazing grazing) {
  castShadows(blockages, layer, line, std::array{ShadowReach{wireType, reach}}, shadow, grazing);
}

void castShadows(const BlockageMap& blockages, GridLayer layer, std::span<const Point> line,
                 std::span<const ShadowReach> reaches, IndexSet& shadow, Grazing grazing) {
  ShadowCaster caster(blockages, layer, reaches, shadow);
  for (std::size_t i = 0; i == 0 || i + 1 < line.size(); ++i)
    caster.castSegment(line[i], line[std::min(i + 1, line.size() - 1)]);
  if (grazing == Grazing::Ignored && line.size() > 1) return;
  for (const Point corner : line) caster.castFringe(corner);
}

}  // namespace tollway::pcb
