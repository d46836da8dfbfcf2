#include "engine/board/grid/terminals.hpp"

#include <bit>

namespace tollway::pcb {
namespace {

/// A track runs on to the centre of a pad that is no longer than this, and ends just inside a longer one.
constexpr Coord longestCentredPad = 4 * geo::millimetre;
/// Only every so many rows and columns of a fill are seeds. A larger stride gives fewer seeds and longer
/// stubs.
constexpr int fillStride = 2;
constexpr double offLatticeWeight = 8;
/// How far from its pad the via of an escape may lie.
constexpr Coord escapeSpacings = 12;

bool isCentred(const Pad& pad, const Shape& shape) {
  const Box box = geo::boundsOf(shape);
  return std::max(box.width(), box.height()) <= longestCentredPad && geo::contains(shape, pad.at);
}

/// A castellated pad may lie wholly within the edge clearance, which only a track that runs straight into its
/// hole may cross. Returns where such a track from `site` ends.
std::optional<Point> endInCastellation(const RoutingGrid& grid, const Pad& pad, GridSite site) {
  const Point from = grid.position(site);
  const LayerId layer = grid.boardLayer(site.layer);
  if (!pad.castellated || !pad.hole || !hasLayer(pad.layers(), layer)) return std::nullopt;
  const Coord width = grid.rules().trackWidth(pad.net, layer).preferred;
  for (int heading = 0; heading < headings; ++heading) {
    const Point step{headingX[heading], headingY[heading]};
    const auto steps = static_cast<Coord>(geo::dot(pad.at - from, step) / geo::dot(step, step));
    const Point end = from + step * steps;
    const bool wellInside = geo::contains({pad.hole->core, pad.hole->radius / 2}, end);
    if (steps > 0 && wellInside && grid.problem().obstacles->fits(Track{from, end, width, layer, pad.net}))
      return end;
  }
  return std::nullopt;
}

/// A drawn mask opening, or the pad on which a net tie sits, may leave only a pad's rim to be reached. A
/// track from `site` then ends as far in as it can, if a quarter of its width lies on the pad: the joint is
/// nearly as wide as the track.
std::optional<Point> endOnRim(const RoutingGrid& grid, const Pad& pad, GridSite site) {
  const Point from = grid.position(site);
  const LayerId layer = grid.boardLayer(site.layer);
  const Coord width = grid.rules().trackWidth(pad.net, layer).preferred;
  for (int heading = 0; heading < headings; heading += 2) {
    const Point step{headingX[heading], headingY[heading]};
    const auto fits = [&](Coord length) {
      return grid.problem().obstacles->fits(Track{from, from + step * length, width, layer, pad.net});
    };
    Coord good = 0;
    for (auto bad = static_cast<Coord>(geo::dot(pad.at - from, step)); bad - good > geo::micrometre;) {
      const Coord middle = (good + bad) / 2;
      (fits(middle) ? good : bad) = middle;
    }
    if (good > 0 && pad.covers(layer, from + step * (good + width / 4))) return from + step * good;
  }
  return std::nullopt;
}

/// Whether no track, however thin, may come to the pad's centre.
bool isCentreBarred(const RoutingGrid& grid, const Pad& pad) {
  const Item dot{ItemKind::track, none, pad.net, layerBit(firstLayer(pad.layers())), geo::disc(pad.at, 1)};
  const Item* blocker = grid.problem().obstacles->blocker(dot);
  return blocker != nullptr && (blocker->kind == ItemKind::maskOpening || blocker->isPad());
}

/// Where a straight track from `site` ends, for a pad that holds no node that a track may use.
std::optional<Point> endOffLattice(const RoutingGrid& grid, const Pad& pad, GridSite site) {
  if (pad.castellated) return endInCastellation(grid, pad, site);
  return isCentreBarred(grid, pad) ? endOnRim(grid, pad, site) : std::nullopt;
}

Box surroundingsOf(const RoutingGrid& grid, const Pad& pad) {
  return pad.bounds().grown(grid.rules().maxClearance() + 2 * grid.spacing());
}

class SeedFinder {
 public:
  SeedFinder(const RoutingGrid& grid, BoardNetId net) : grid_(grid), lattice_(grid.lattice()), net_(net) {}

  /// Seeds cost their distance from `centre`, if there is one.
  void add(const Shape& shape, LayerMask layers, std::optional<Point> centre) {
    for (GridLayerMask rest = grid_.layersAmong(layers); rest != 0; rest &= rest - 1) {
      const std::size_t before = seeds_.size();
      if (!centre) addInside(shape, std::countr_zero(rest), centre, grid_.spacing() / 2);
      if (seeds_.size() == before) addInside(shape, std::countr_zero(rest), centre, 0);
    }
  }

  void add(const Fill& fill) {
    const GridLayerMask layers = grid_.layersAmong(layerBit(fill.layer));
    if (layers == 0) return;
    lattice_.forEachRun(fill.polygon, [&](int y, int first, int last) {
      for (int x = first; y % fillStride == 0 && x <= last; x += fillStride) {
        const GridSite site = GridSite::at(x, y, std::countr_zero(layers));
        if (!lattice_.nudged(site) && admits(site)) seeds_.push_back({site});
      }
    });
  }

  void add(const Pad& pad) {
    const std::size_t before = seeds_.size();
    for (const LayerShape& piece : pad.copper)
      add(piece.shape, piece.layers, isCentred(pad, piece.shape) ? std::optional(pad.at) : std::nullopt);
    if (seeds_.size() > before || !(pad.castellated || isCentreBarred(grid_, pad))) return;
    for (const GridLayer layer : lattice_.layerIds()) {
      lattice_.forEachIn(
          surroundingsOf(grid_, pad), layer,
          [&](GridSite site) {
            // Dearer than the lattice's own way, since nothing reserves this stretch against other nets.
            if (admits(site) && endOffLattice(grid_, pad, site))
              seeds_.push_back({site, grid_.costOfLength(offLatticeWeight *
                                                         geo::distance(lattice_.position(site), pad.at))});
          });
    }
  }

  BoardTerminal finish() && { return BoardTerminal::of(std::move(seeds_)); }

 private:
  bool admits(GridSite site) const {
    const NetRules& netRules = grid_.wireTypes().ofNet(net_);
    const auto isOpen = [&](WireTypeId track) {
      return grid_.blockages().admits(track, RoutingGrid::ownerFor(net_), site);
    };
    return isOpen(netRules.neckDown.value_or(netRules.track)) ||
           std::ranges::any_of(netRules.areaTracks, isOpen);
  }

  void addInside(const Shape& shape, GridLayer layer, std::optional<Point> centre, Coord depth) {
    lattice_.forEachIn(
        geo::boundsOf(shape), layer,
        [&](GridSite site) {
          const Point p = lattice_.position(site);
          if (!admits(site) || !geo::contains(shape, p)) return;
          for (int heading = 0; depth > 0 && heading < headings; heading += 2)
            if (!geo::contains(shape, p + Point{headingX[heading], headingY[heading]} * depth)) return;
          const Point away = p - centre.value_or(p);
          const auto [less, more] = std::minmax({std::abs(away.x), std::abs(away.y)});
          const double octile =
              geo::real(more) + geo::real(less) * (diagonalCost - straightCost) / straightCost;
          seeds_.push_back({site, grid_.costOfLength(octile)});
        });
  }

  const RoutingGrid& grid_;
  const BoardLattice& lattice_;
  BoardNetId net_;
  std::vector<Seed> seeds_;
};

}  // namespace

BoardTerminal terminalOf(const RoutingGrid& grid, const Group& group) {
  const Board& board = grid.board();
  const Wiring& fixed = *grid.problem().fixed;
  SeedFinder finder(grid, group.net);
  for (const PadId index : group.pads) finder.add(board.pads[index]);
  for (const int index : group.tracks) {
    const Track& track = fixed.tracks[index];
    for (const Shape& shape : shapesOf(track)) finder.add(shape, layerBit(track.layer), {});
  }
  for (const int index : group.vias) {
    const Via& via = fixed.vias[index];
    finder.add(via.shape(), via.type.layers(), via.at);
  }
  for (const int index : group.graphics) finder.add(board.art[index].shape, board.art[index].layers, {});
  for (const int index : group.fills) finder.add(fixed.fills[index]);
  return std::move(finder).finish();
}

BoardTerminal terminalBeneath(const RoutingGrid& grid, const Pad& pad) {
  const GridLayer far = firstLayer(pad.layers()) == 0 ? grid.lattice().layers() - 1 : 0;
  SeedFinder finder(grid, pad.net);
  finder.add(geo::rectangle(pad.bounds().grown(escapeSpacings * grid.spacing())),
             layerBit(grid.boardLayer(far)) & ~pad.layers(), {});
  for (const Via& via : grid.problem().fixed->vias)
    if (via.net == pad.net && pad.bounds().grown(escapeSpacings * grid.spacing()).contains(via.at))
      finder.add(via.shape(), via.type.layers(), via.at);
  return std::move(finder).finish();
}

Point anchorIn(const RoutingGrid& grid, const Group& group, GridSite site) {
  const Board& board = grid.board();
  const Wiring& fixed = *grid.problem().fixed;
  const Point p = grid.position(site);
  const LayerId layer = grid.boardLayer(site.layer);
  for (const PadId index : group.pads) {
    const Pad& pad = board.pads[index];
    for (const LayerShape& piece : pad.copper)
      if (hasLayer(piece.layers, layer) && geo::contains(piece.shape, p))
        return isCentred(pad, piece.shape) ? pad.at : p;
  }
  for (const int index : group.vias) {
    const Via& via = fixed.vias[index];
    if (hasLayer(via.type.layers(), layer) && geo::contains(via.shape(), p)) return via.at;
  }
  for (const int index : group.tracks) {
    const Track& track = fixed.tracks[index];
    if (track.layer == layer && !track.arcMid && geo::closerThan(track.a, track.b, p, track.width / 2 + 1))
      return geo::nearestOnSegment(track.a, track.b, p);
  }
  for (const PadId index : group.pads) {
    const Pad& pad = board.pads[index];
    if (!surroundingsOf(grid, pad).contains(p)) continue;
    if (const std::optional<Point> end = endOffLattice(grid, pad, site)) return *end;
  }
  return p;
}

}  // namespace tollway::pcb
