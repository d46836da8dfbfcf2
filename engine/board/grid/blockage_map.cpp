#include "engine/board/grid/blockage_map.hpp"

namespace tollway::lattice {
namespace {

/// The square of half the longest step, in pitches: a diagonal with both ends nudged outwards.
constexpr double halfStepSquared = 2;
/// Beyond this many corners times nodes, a shape is drawn side by side and then filled.
constexpr double mostDirectWork = 20'000;
/// Nanometres forgiven, so that copper at exactly its clearance is not lost to floating point.
constexpr double forgiven = 0.01;

/// A step whose ends are both further than this from a shape cannot come within `reach` of it.
double fringeOf(Coord reach, Coord pitch) {
  return std::sqrt(geo::real(reach) * geo::real(reach) +
                   halfStepSquared * geo::real(pitch) * geo::real(pitch));
}

/// Squared distances from one segment, for the many nodes along it.
class SegmentGauge {
 public:
  SegmentGauge(Point a, Point b)
      : a_(a),
        x_(geo::real(b.x - a.x)),
        y_(geo::real(b.y - a.y)),
        scale_(a == b ? 0 : 1 / (x_ * x_ + y_ * y_)) {}

  double squared(Point p) const {
    const double x = geo::real(p.x - a_.x);
    const double y = geo::real(p.y - a_.y);
    const double share = std::clamp((x * x_ + y * y_) * scale_, 0.0, 1.0);
    return (x - share * x_) * (x - share * x_) + (y - share * y_) * (y - share * y_);
  }

 private:
  Point a_;
  double x_;
  double y_;
  double scale_;
};

std::vector<geo::Ring> ringsOf(const geo::Polygon& polygon) {
  std::vector<geo::Ring> rings = polygon.holes;
  rings.push_back(polygon.outer);
  return rings;
}

/// Whether some step from `site`, to a node no nearer the corner, passes the corner within the limit.
bool stepGrazes(const Lattice& lattice, Site site, Point corner, double squaredLimit) {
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
bool stepCrosses(const Lattice& lattice, Site site, Point a, Point b, const SegmentGauge& gauge) {
  const Point here = lattice.position(site);
  const bool side = geo::cross(b - a, here - a) > 0;
  for (int heading = 0; heading < headings; ++heading) {
    const Point there = lattice.position(site.moved(heading));
    if ((geo::cross(b - a, there - a) > 0) != side && gauge.squared(there) >= gauge.squared(here) &&
        geo::segmentsMeet(a, b, here, there)) {
      return true;
    }
  }
  return false;
}

}  // namespace

Terrain::Terrain(const Lattice& lattice, int trackProfiles, int viaProfiles)
    : lattice_(lattice),
      tracks_(trackProfiles),
      ground_(std::size_t{lattice.nodes()} * trackProfiles + std::size_t{lattice.cells()} * viaProfiles),
      tight_(lattice.cells()) {}

Site Terrain::siteOf(std::uint32_t place) const {
  return lattice_.site(place < base(tracks_) ? place % lattice_.nodes() : place % lattice_.cells());
}

void Terrain::open(Profile profile, int layer, const geo::Region& region, std::uint8_t pour) {
  for (const geo::Polygon& polygon : region) {
    lattice_.forEachRun(ringsOf(polygon), [&](int y, int first, int last) {
      std::fill_n(&ground_[place(profile, Site::at(first, y, layer))], last - first + 1,
                  Ground{.owner = anyone, .pour = pour});
    });
  }
}

void Terrain::markPour(Profile profile, int layer, const geo::Region& region, std::uint8_t pour) {
  for (const geo::Polygon& polygon : region) {
    lattice_.forEachRun(ringsOf(polygon), [&](int y, int first, int last) {
      Ground* row = &ground_[place(profile, Site::at(0, y, layer))];
      for (int x = first; x <= last; ++x) row[x].pour = pour;
    });
  }
}

void Terrain::markTight(const Box& box, Tight kind) {
  lattice_.forEachIn(box, 0, [&](Site site) { tight_[lattice_.cell(site)] |= kind; });
}

template <typename Distance>
void Terrain::reserveAt(Profile profile, Site site, const geo::Shape& shape, Coord reach, Owner owner,
                        Distance distance) {
  Ground& here = ground_[place(profile, site)];
  if (here.owner == nobody) return;
  const Point p = lattice_.position(site);
  const double limit = geo::real(reach + shape.radius) - forgiven;
  const double away = distance(p);
  if (away < limit) {
    here.owner = here.admits(owner) ? owner : nobody;
    return;
  }
  if (isVia(profile) || away >= fringeOf(reach + shape.radius, lattice_.pitch())) return;
  for (int heading = 0; heading < headings; ++heading) {
    Ground& there = ground_[place(profile, site.moved(heading))];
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

void Terrain::reserve(Profile profile, int layer, const geo::Shape& shape, Coord reach, Owner owner) {
  reach = std::max<Coord>(reach, 1);
  const auto fringe =
      static_cast<Coord>(fringeOf(reach + shape.radius, isVia(profile) ? 0 : lattice_.pitch()));
  if (shape.core.size() <= 2) {
    const SegmentGauge gauge(shape.core.front(), shape.core.back());
    lattice_.forEachNear(shape.core.front(), shape.core.back(), fringe, layer, [&](Site site) {
      reserveAt(profile, site, shape, reach, owner, [&](Point p) { return std::sqrt(gauge.squared(p)); });
    });
    return;
  }
  const Box core = geo::boundsOf(shape.core);
  const Box box = core.grown(fringe);
  const double pitch = geo::real(lattice_.pitch());
  const double nodes = geo::real(box.width()) / pitch * geo::real(box.height()) / pitch;
  if (owner == nobody && nodes * static_cast<double>(shape.core.size()) > mostDirectWork) {
    reserveLarge(profile, layer, shape, reach);
    return;
  }
  const auto atCorner = [&](Point p) {
    return (p.x == core.low.x || p.x == core.high.x) && (p.y == core.low.y || p.y == core.high.y);
  };
  const bool upright = shape.core.size() == 4 && std::ranges::all_of(shape.core, atCorner);
  const geo::Shape bare{upright ? geo::Ring{} : shape.core, 0};
  const auto distance = [&](Point p) {
    if (!upright) return geo::distance(bare, p);
    return geo::length({std::max<Coord>({core.low.x - p.x, p.x - core.high.x, 0}),
                        std::max<Coord>({core.low.y - p.y, p.y - core.high.y, 0})});
  };
  lattice_.forEachIn(box, layer, [&](Site site) { reserveAt(profile, site, shape, reach, owner, distance); });
}

void Terrain::reserveLarge(Profile profile, int layer, const geo::Shape& shape, Coord reach) {
  lattice_.forEachRun({&shape.core, 1}, [&](int y, int first, int last) {
    for (int x = first; x <= last; ++x) close(profile, Site::at(x, y, layer));
  });
  for (std::size_t i = 0; i < shape.core.size(); ++i) {
    const geo::Shape side{{shape.core[i], shape.core[(i + 1) % shape.core.size()]}, shape.radius};
    reserve(profile, layer, side, reach, nobody);
  }
}

void castShadow(const Terrain& terrain, Profile profile, int layer, std::span<const Point> line, Coord reach,
                PlaceSet& shadow, Grazing grazing) {
  const Lattice& lattice = terrain.lattice();
  const double limit = (geo::real(reach) - forgiven) * (geo::real(reach) - forgiven);
  const std::uint32_t base = terrain.place(profile, Site::at(0, 0, layer));
  // A long step between nudged nodes can leap a narrow shadow.
  const auto leap = static_cast<Coord>(terrain.isVia(profile) ? 0 : fringeOf(0, lattice.pitch()));
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    const SegmentGauge gauge(line[i], line[i + 1]);
    lattice.forEachNear(line[i], line[i + 1], std::max(reach, leap), layer, [&](Site site) {
      const std::uint32_t place = base + lattice.cell(site);
      if (shadow.contains(place)) return;
      const double squared = gauge.squared(lattice.position(site));
      if (squared < limit || (squared < geo::real(leap) * geo::real(leap) && lattice.nudged(site) &&
                              stepCrosses(lattice, site, line[i], line[i + 1], gauge))) {
        shadow.insert(place);
      }
    });
  }
  if ((terrain.isVia(profile) || grazing == Grazing::Ignored) && line.size() > 1) return;
  const double fringe = fringeOf(reach, terrain.isVia(profile) ? 0 : lattice.pitch());
  for (const Point corner : line) {
    const SegmentGauge gauge(corner, corner);
    lattice.forEachNear(corner, corner, static_cast<Coord>(fringe), layer, [&](Site site) {
      const std::uint32_t place = base + lattice.cell(site);
      if (shadow.contains(place)) return;
      const double squared = gauge.squared(lattice.position(site));
      if (squared < limit || (squared < fringe * fringe && !terrain.isVia(profile) &&
                              stepGrazes(lattice, site, corner, limit))) {
        shadow.insert(place);
      }
    });
  }
}

}  // namespace tollway::lattice
