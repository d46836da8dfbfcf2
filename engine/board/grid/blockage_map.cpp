#include "engine/board/grid/blockage_map.hpp"

#include "engine/geometry/polyline.hpp"

namespace tollway::pcb {
namespace {

/// The square of half the longest step, in pitches: a diagonal with both ends nudged outwards.
constexpr double halfStepSquared = 2;
/// Beyond this many corners times nodes, a shape is drawn side by side and then filled.
constexpr double maxDirectWork = 20'000;
/// Nanometres of tolerance, so that copper at exactly its clearance is not lost to floating point.
constexpr double tolerance = 0.01;

/// A step whose ends are both further than this from a shape cannot come within `reach` of it.
double fringeOf(Coord reach, Coord pitch) {
  return std::sqrt(geo::real(reach) * geo::real(reach) +
                   halfStepSquared * geo::real(pitch) * geo::real(pitch));
}

/// Whether some step from `site`, to a node no nearer the corner, passes the corner within the limit.
bool stepGrazes(const BoardLattice& lattice, GridSite site, Point corner, double squaredLimit) {
  const Point here = lattice.position(site) - corner;
  const double hereX = geo::real(here.x);
  const double hereY = geo::real(here.y);
  const double own = hereX * hereX + hereY * hereY;
  for (int heading = 0; heading < headings; ++heading) {
    const Point step = lattice.position(site.moved(heading)) - corner - here;
    const double x = geo::real(step.x);
    const double y = geo::real(step.y);
    const double towards = -(hereX * x + hereY * y);
    const double length = x * x + y * y;
    if (towards > 0 && 2 * towards <= length && (own - squaredLimit) * length < towards * towards)
      return true;
  }
  return false;
}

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

}  // namespace

BlockageMap::BlockageMap(const BoardLattice& lattice, int trackTypes, int viaTypes)
    : lattice_(lattice),
      tracks_(trackTypes),
      cells_(std::size_t{lattice.nodes()} * trackTypes + std::size_t{lattice.cells()} * viaTypes),
      tight_(lattice.cells()) {}

GridSite BlockageMap::siteOf(std::uint32_t place) const {
  return lattice_.site(place < base(tracks_) ? place % lattice_.nodes() : place % lattice_.cells());
}

void BlockageMap::open(WireTypeId wireType, GridLayer layer, const geo::Region& region, std::uint8_t pour) {
  for (const geo::Polygon& polygon : region) {
    lattice_.forEachRun(
        polygon,
        [&](int y, int first, int last) {
          std::fill_n(&cells_[place(wireType, GridSite::at(first, y, layer))], last - first + 1,
                      GridCell{.owner = anyone, .pour = pour});
        });
  }
}

void BlockageMap::markPour(WireTypeId wireType, GridLayer layer, const geo::Region& region,
                           std::uint8_t pour) {
  for (const geo::Polygon& polygon : region) {
    lattice_.forEachRun(
        polygon,
        [&](int y, int first, int last) {
          GridCell* row = &cells_[place(wireType, GridSite::at(0, y, layer))];
          for (int x = first; x <= last; ++x) row[x].pour = pour;
        });
  }
}

void BlockageMap::markTight(const Box& box, Tight kind) {
  lattice_.forEachIn(
      box, 0, [&](GridSite site) { tight_[lattice_.cell(site)] |= kind; });
}

template <typename Distance>
void BlockageMap::reserveAt(WireTypeId wireType, GridSite site, const Shape& shape, Coord reach, Owner owner,
                            Distance distance) {
  GridCell& here = cells_[place(wireType, site)];
  if (here.owner == nobody) return;
  const Point p = lattice_.position(site);
  const double limit = geo::real(reach + shape.radius) - tolerance;
  const double away = distance(p);
  if (away < limit) {
    here.owner = here.admits(owner) ? owner : nobody;
    return;
  }
  if (isVia(wireType) || away >= fringeOf(reach + shape.radius, lattice_.pitch())) return;
  for (int heading = 0; heading < headings; ++heading) {
    GridCell& there = cells_[place(wireType, site.moved(heading))];
    if (there.owner == nobody || (here.walls >> heading & 1) != 0) continue;
    const Point q = lattice_.position(site.moved(heading));
    const double further = distance(q);
    if (further < away) continue;
    // The nearest that a step can come to a point that is at least this far from both its ends.
    const double length = geo::distance(p, q);
    const double along = (length * length + away * away - further * further) / (2 * length);
    if (along <= 0 || away * away - along * along >= limit * limit) continue;
    if (geo::closerThan(shape, p, q, reach)) {
      here.walls |= 1 << heading;
      there.walls |= 1 << (heading ^ 4);
    }
  }
}

void BlockageMap::reserve(WireTypeId wireType, GridLayer layer, const Shape& shape, Coord reach,
                          Owner owner) {
  reach = std::max<Coord>(reach, 1);
  const auto fringe =
      static_cast<Coord>(fringeOf(reach + shape.radius, isVia(wireType) ? 0 : lattice_.pitch()));
  if (shape.core.size() <= 2) {
    const geo::SegmentDistance segment(shape.core.front(), shape.core.back());
    lattice_.forEachNear(shape.core.front(), shape.core.back(), fringe, layer, [&](GridSite site) {
      reserveAt(wireType, site, shape, reach, owner, [&](Point p) { return std::sqrt(segment.squared(p)); });
    });
    return;
  }
  const Box core = geo::boundsOf(shape.core);
  const Box box = core.grown(fringe);
  const double pitch = geo::real(lattice_.pitch());
  const double nodes = geo::real(box.width()) / pitch * geo::real(box.height()) / pitch;
  if (owner == nobody && nodes * static_cast<double>(shape.core.size()) > maxDirectWork) {
    reserveLarge(wireType, layer, shape, reach);
    return;
  }
  const auto atCorner = [&](Point p) {
    return (p.x == core.low.x || p.x == core.high.x) && (p.y == core.low.y || p.y == core.high.y);
  };
  const bool upright = shape.core.size() == 4 && std::ranges::all_of(shape.core, atCorner);
  const Shape bare{upright ? geo::Ring{} : shape.core, 0};
  const auto distance = [&](Point p) {
    if (!upright) return geo::distance(bare, p);
    return geo::length({std::max<Coord>({core.low.x - p.x, p.x - core.high.x, 0}),
                        std::max<Coord>({core.low.y - p.y, p.y - core.high.y, 0})});
  };
  lattice_.forEachIn(box, layer,
                     [&](GridSite site) { reserveAt(wireType, site, shape, reach, owner, distance); });
}

void BlockageMap::reserveSparing(WireTypeId wireType, GridLayer layer, const Shape& shape, Coord reach,
                                 std::span<const Owner> spared) {
  std::vector<std::pair<GridCell*, Owner>> kept;
  lattice_.forEachIn(geo::boundsOf(shape).grown(reach), layer, [&](GridSite site) {
    GridCell& cell = cells_[place(wireType, site)];
    if (std::ranges::count(spared, cell.owner) > 0) kept.emplace_back(&cell, cell.owner);
  });
  reserve(wireType, layer, shape, reach, nobody);
  for (const auto& [cell, owner] : kept) cell->owner = owner;
}

void BlockageMap::reserveLarge(WireTypeId wireType, GridLayer layer, const Shape& shape, Coord reach) {
  const geo::Polygon outline{shape.core};
  lattice_.forEachRun(
      outline,
      [&](int y, int first, int last) {
        for (int x = first; x <= last; ++x) close(wireType, GridSite::at(x, y, layer));
      });
  outline.forEachSide([&](Point a, Point b) {
    reserve(wireType, layer, {{a, b}, shape.radius}, reach, nobody);
  });
}

void castShadow(const BlockageMap& blockages, WireTypeId wireType, GridLayer layer,
                std::span<const Point> line, Coord reach, IndexSet& shadow, Grazing grazing) {
  const BoardLattice& lattice = blockages.lattice();
  const double limit = (geo::real(reach) - tolerance) * (geo::real(reach) - tolerance);
  const std::uint32_t base = blockages.place(wireType, GridSite::at(0, 0, layer));
  // A long step between nudged nodes can cross a narrow shadow with neither end in it.
  const auto leap = static_cast<Coord>(blockages.isVia(wireType) ? 0 : fringeOf(0, lattice.pitch()));
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    const geo::SegmentDistance segment(line[i], line[i + 1]);
    lattice.forEachNear(line[i], line[i + 1], std::max(reach, leap), layer, [&](GridSite site) {
      const std::uint32_t place = base + lattice.cell(site);
      if (shadow.contains(place)) return;
      const double squared = segment.squared(lattice.position(site));
      if (squared < limit || (squared < geo::real(leap) * geo::real(leap) && lattice.nudged(site) &&
                              stepCrosses(lattice, site, line[i], line[i + 1], segment)))
        shadow.insert(place);
    });
  }
  if ((blockages.isVia(wireType) || grazing == Grazing::Ignored) && line.size() > 1) return;
  const double fringe = fringeOf(reach, blockages.isVia(wireType) ? 0 : lattice.pitch());
  for (const Point corner : line) {
    const geo::SegmentDistance segment(corner, corner);
    lattice.forEachNear(corner, corner, static_cast<Coord>(fringe), layer, [&](GridSite site) {
      const std::uint32_t place = base + lattice.cell(site);
      if (shadow.contains(place)) return;
      const double squared = segment.squared(lattice.position(site));
      if (squared < limit || (squared < fringe * fringe && !blockages.isVia(wireType) &&
                              stepGrazes(lattice, site, corner, limit)))
        shadow.insert(place);
    });
  }
}

}  // namespace tollway::pcb
