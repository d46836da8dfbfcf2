#include "engine/board/grid/blockage_map.hpp"

#include "engine/geometry/polyline.hpp"

namespace tollway::pcb {
namespace {

/// Beyond this many corners times nodes, a shape is drawn side by side and then filled.
constexpr double maxDirectWork = 20'000;

}  // namespace

BlockageMap::BlockageMap(const BoardLattice& lattice, int trackTypes, int viaTypes)
    : lattice_(lattice),
      tracks_(trackTypes),
      owners_(filledInParallel<Owner>(
          std::size_t{lattice.nodes()} * trackTypes + std::size_t{lattice.cells()} * viaTypes + overhang,
          nobody)),
      walls_(filledInParallel<std::uint8_t>(std::size_t{lattice.nodes()} * trackTypes, 0)),
      tight_(lattice.cells() + overhang) {
  pours_.reserve(lattice.nodes());
  for (const GridLayer layer : lattice.layerIds()) pours_.insert(pours_.end(), lattice.cells(), layer);
}

GridSite BlockageMap::siteOf(std::uint32_t place) const {
  return lattice_.site(place < base(tracks_) ? place % lattice_.nodes() : place % lattice_.cells());
}

void BlockageMap::open(WireTypeId wireType, GridLayer layer, const geo::Region& region) {
  for (const geo::Polygon& polygon : region) {
    lattice_.forEachRun(
        polygon,
        [&](int y, int first, int last) {
          std::fill_n(&owners_[place(wireType, GridSite::at(first, y, layer))], last - first + 1, anyone);
        });
  }
}

void BlockageMap::markPour(GridLayer layer, const geo::Region& region, std::uint8_t pour) {
  for (const geo::Polygon& polygon : region) {
    lattice_.forEachRun(
        polygon,
        [&](int y, int first, int last) {
          std::fill_n(&pours_[lattice_.node(GridSite::at(first, y, layer))], last - first + 1, pour);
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
  const std::uint32_t here = place(wireType, site);
  if (owners_[here] == nobody) return;
  const Point p = lattice_.position(site);
  const double limit = geo::real(reach + shape.radius) - reachTolerance;
  const double away = distance(p);
  if (away < limit) {
    owners_[here] = isOpenTo(owners_[here], owner) ? owner : nobody;
    return;
  }
  if (isVia(wireType) || away >= fringeOf(reach + shape.radius, lattice_.pitch())) return;
  for (int heading = 0; heading < headings; ++heading) {
    const std::uint32_t there = place(wireType, site.moved(heading));
    if (owners_[there] == nobody || (walls_[here] >> heading & 1) != 0) continue;
    const Point q = lattice_.position(site.moved(heading));
    const double further = distance(q);
    if (further < away) continue;
    // The nearest that a step can come to a point that is at least this far from both its ends.
    const double length = geo::distance(p, q);
    const double along = (length * length + away * away - further * further) / (2 * length);
    if (along <= 0 || away * away - along * along >= limit * limit) continue;
    if (geo::closerThan(shape, p, q, reach)) {
      walls_[here] |= 1 << heading;
      walls_[there] |= 1 << (heading ^ 4);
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
  std::vector<std::pair<std::uint32_t, Owner>> kept;
  lattice_.forEachIn(geo::boundsOf(shape).grown(reach), layer, [&](GridSite site) {
    if (const Owner owner = ownerAt(wireType, site); std::ranges::count(spared, owner) > 0)
      kept.emplace_back(place(wireType, site), owner);
  });
  reserve(wireType, layer, shape, reach, nobody);
  for (const auto& [at, owner] : kept) owners_[at] = owner;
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

}  // namespace tollway::pcb
