#include "engine/board/grid/terminals.hpp"

#include <bit>

namespace tollway::lattice {
namespace {

/// A track runs on to the centre of a pad that is no longer than this, and ends just inside a longer one.
constexpr Coord longestCentredPad = 4 * geo::millimetre;
/// Only every so many rows and columns of a fill are seeds: fewer seeds against longer stubs.
constexpr int fillStride = 2;

bool isCentred(const pcb::Pad& pad, const geo::Shape& shape) {
  const Box box = geo::boundsOf(shape);
  return std::max(box.width(), box.height()) <= longestCentredPad && geo::contains(shape, pad.at);
}

class SeedFinder {
 public:
  SeedFinder(const Field& field, int net) : field_(field), lattice_(field.lattice()), net_(net) {}

  /// Seeds cost their distance from `centre`, if there is one.
  void add(const geo::Shape& shape, pcb::LayerMask layers, std::optional<Point> centre) {
    for (std::uint32_t rest = field_.layersAmong(layers); rest != 0; rest &= rest - 1) {
      const std::size_t before = terminal_.seeds.size();
      if (!centre) addInside(shape, std::countr_zero(rest), centre, field_.spacing() / 2);
      if (terminal_.seeds.size() == before) addInside(shape, std::countr_zero(rest), centre, 0);
    }
  }

  void add(const pcb::Fill& fill) {
    const std::uint32_t layers = field_.layersAmong(pcb::layerBit(fill.layer));
    if (layers == 0) return;
    std::vector<geo::Ring> rings = fill.polygon.holes;
    rings.push_back(fill.polygon.outer);
    lattice_.forEachRun(rings, [&](int y, int first, int last) {
      for (int x = first; y % fillStride == 0 && x <= last; x += fillStride) {
        const Site site = Site::at(x, y, std::countr_zero(layers));
        if (!lattice_.nudged(site) && admits(site)) terminal_.seeds.push_back({site});
      }
    });
  }

  Terminal finish() && {
    terminal_.settle();
    return std::move(terminal_);
  }

 private:
  bool admits(Site site) const {
    const Outfit& outfit = field_.outfits().ofNet(net_);
    return field_.terrain().at(outfit.neck.value_or(outfit.track), site).admits(Field::ownerFor(net_));
  }

  void addInside(const geo::Shape& shape, int layer, std::optional<Point> centre, Coord depth) {
    lattice_.forEachIn(geo::boundsOf(shape), layer, [&](Site site) {
      const Point p = lattice_.position(site);
      if (!admits(site) || !geo::contains(shape, p)) return;
      for (int heading = 0; depth > 0 && heading < headings; heading += 2) {
        if (!geo::contains(shape, p + Point{headingX[heading], headingY[heading]} * depth)) return;
      }
      const Point away = p - centre.value_or(p);
      const auto [less, more] = std::minmax({std::abs(away.x), std::abs(away.y)});
      const double octile = geo::real(more) + geo::real(less) * (diagonalCost - straightCost) / straightCost;
      terminal_.seeds.push_back({site, field_.costOfLength(octile)});
    });
  }

  const Field& field_;
  const Lattice& lattice_;
  int net_;
  Terminal terminal_;
};

}  // namespace

Terminal terminalOf(const Field& field, const pcb::Group& group) {
  const pcb::Board& board = field.brief().board();
  const pcb::Wiring& fixed = *field.brief().fixed;
  SeedFinder finder(field, group.net);
  for (const int index : group.pads) {
    const pcb::Pad& pad = board.pads[index];
    for (const pcb::LayerShape& piece : pad.copper) {
      finder.add(piece.shape, piece.layers,
                 isCentred(pad, piece.shape) ? std::optional(pad.at) : std::nullopt);
    }
  }
  for (const int index : group.tracks) {
    const pcb::Track& track = fixed.tracks[index];
    for (const geo::Shape& shape : pcb::shapesOf(track)) finder.add(shape, pcb::layerBit(track.layer), {});
  }
  for (const int index : group.vias) {
    const pcb::Via& via = fixed.vias[index];
    finder.add(geo::disc(via.at, via.type.diameter), via.type.layers(), via.at);
  }
  for (const int index : group.art) finder.add(board.art[index].shape, board.art[index].layers, {});
  for (const int index : group.fills) finder.add(fixed.fills[index]);
  return std::move(finder).finish();
}

Point homeIn(const Field& field, const pcb::Group& group, Site site) {
  const pcb::Board& board = field.brief().board();
  const pcb::Wiring& fixed = *field.brief().fixed;
  const Point p = field.lattice().position(site);
  const int layer = field.boardLayer(site.layer);
  for (const int index : group.pads) {
    const pcb::Pad& pad = board.pads[index];
    for (const pcb::LayerShape& piece : pad.copper) {
      if (pcb::hasLayer(piece.layers, layer) && geo::contains(piece.shape, p))
        return isCentred(pad, piece.shape) ? pad.at : p;
    }
  }
  for (const int index : group.vias) {
    const pcb::Via& via = fixed.vias[index];
    if (pcb::hasLayer(via.type.layers(), layer) && geo::contains(geo::disc(via.at, via.type.diameter), p))
      return via.at;
  }
  for (const int index : group.tracks) {
    const pcb::Track& track = fixed.tracks[index];
    if (track.layer == layer && !track.arcMid && geo::closerThan(track.a, track.b, p, track.width / 2 + 1)) {
      return geo::nearestOnSegment(track.a, track.b, p);
    }
  }
  return p;
}

}  // namespace tollway::lattice
