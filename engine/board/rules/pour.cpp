#include "engine/board/rules/pour.hpp"

#include <numeric>
#include <vector>

#include "engine/base/parallel.hpp"
#include "engine/base/sorted_set.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/obstacles.hpp"
#include "engine/board/rules/spokes.hpp"
#include "engine/geometry/curve.hpp"

namespace tollway::pcb {
namespace {

/// KiCad lets copper of exactly the minimum thickness survive by this much.
constexpr Coord thicknessSlack = geo::micrometre;
/// Added to every clearance, as KiCad does, so that rounding cannot break one.
constexpr Coord extraClearance = 500;
/// A hatch finer than this is drawn solid.
constexpr double maxHatchHoles = 200'000;

geo::Region smoothedOutline(const Zone& zone) {
  if (zone.cornerRadius == 0) return zone.outline;
  const geo::Corners corners = zone.chamferCorners ? geo::Corners::chamfered : geo::Corners::round;
  // Rounding by the full radius would erase arms narrower than twice it, where KiCad uses a smaller one.
  // So only what lies near a corner is cut.
  const geo::Region rounded = geo::offset(geo::offset(zone.outline, -zone.cornerRadius, geo::Corners::sharp),
                                          zone.cornerRadius, corners);
  geo::Region cuts = geo::subtract(zone.outline, rounded);
  std::erase_if(cuts, [&](const geo::Polygon& cut) {
    return geo::areaOf(cut) > geo::real(zone.cornerRadius) * geo::real(zone.cornerRadius) / 2;
  });
  return geo::subtract(zone.outline, cuts);
}

std::vector<geo::PolygonIndex> indexEach(const geo::Region& region) {
  std::vector<geo::PolygonIndex> indexes;
  for (const geo::Polygon& polygon : region) indexes.emplace_back(std::span(&polygon, 1));
  return indexes;
}

int pieceAt(const std::vector<geo::PolygonIndex>& pieces, Point at, Coord reach) {
  const Shape point = geo::disc(at, 0);
  const auto found = std::ranges::find_if(pieces, [&](const geo::PolygonIndex& piece) {
    return piece.bounds().grown(reach).contains(at) && piece.touches(point, reach);
  });
  return found == pieces.end() ? none : static_cast<int>(found - pieces.begin());
}

/// Fills one zone on one layer, islands included.
///
/// A fill is every place that a disc of the minimum thickness can cover. So the filler first finds the
/// *core*, where that disc's centre may go, by taking obstacles that are already grown by its radius out
/// of the shrunk outline. That is one clipping, and a draft stops there. Growing the core gives the copper.
class ZoneFiller {
 public:
  ZoneFiller(const Obstacles& obstacles, int zone, LayerId layer, const PourOptions& options)
      : obstacles_(obstacles),
        board_(obstacles.rules().board()),
        zone_(board_.zones[zone]),
        self_{ItemKind::zone, zone, zone_.net, layerBit(layer), {}},
        layer_(layer),
        draft_(options.draft),
        inset_(std::max<Coord>(0, zone_.minThickness / 2 - thicknessSlack)),
        radius_(inset_ + options.tolerance / 2),
        error_(board_.limits.curveError) {}

  /// `earlier` holds the fills of the zones of higher priority on its layer.
  std::vector<Fill> fill(const std::vector<Fill>& earlier);

 private:
  /// Foreign copper, with how far the core must stay from it.
  struct Barrier {
    const Shape* shape;
    Coord reach;
  };
  /// A spoke that found copper: a piece of the core, or (none) another pad's spoke.
  struct LiveSpoke {
    Spoke spoke;
    int piece;
  };

  void findExtent();
  void knockOutItems();
  void knockOutOwnPad(const Item& item);
  void knockOutFills(const std::vector<Fill>& earlier);
  void addBarrier(const Shape& shape, Coord gap);
  bool isClear(const Shape& shape) const;
  bool canCross(const Spoke& spoke) const;
  void findSpokes();
  void dropSlivers();
  geo::Region spokeCore(const Spoke& spoke) const;
  geo::Region hatchHoles() const;
  geo::Region trimmed(geo::Region region) const;
  std::vector<Fill> fillsOf(geo::Region region, Coord margin) const;

  const Obstacles& obstacles_;
  const Board& board_;
  const Zone& zone_;
  Item self_;
  LayerId layer_;
  bool draft_;
  Coord inset_;   // half the minimum thickness
  Coord radius_;  // the same, with half the fill tolerance added
  Coord error_;

  geo::Region extent_;          // the zone's own outline, on the board
  geo::Region inner_;           // where the core may be, were there no obstacles
  geo::Region higherPriority_;  // outlines of the same net's zones that take precedence
  bool merged_ = false;         // `inner_` reaches into zones of the same net
  geo::Region knockOuts_;
  std::vector<Barrier> barriers_;
  geo::BoxIndex barrierIndex_;
  geo::Region foreignFills_;
  geo::PolygonIndex foreignFillIndex_;
  std::vector<PadId> thermalPads_;
  geo::Region core_;
  std::vector<LiveSpoke> spokes_;
};

std::vector<Fill> ZoneFiller::fill(const std::vector<Fill>& earlier) {
  findExtent();
  if (inner_.empty()) return {};
  knockOutItems();
  knockOutFills(earlier);
  core_ = geo::subtract(inner_, knockOuts_);
  findSpokes();
  dropSlivers();
  if (draft_) {
    for (const LiveSpoke& live : spokes_)
      if (live.piece == none) core_.push_back({live.spoke.shape(inset_).core, {}});
    return fillsOf(trimmed(std::move(core_)), radius_);
  }
  if (zone_.hatchWidth > 0) core_ = geo::subtract(core_, hatchHoles());
  for (const LiveSpoke& live : spokes_) append(core_, spokeCore(live.spoke));
  return fillsOf(
      trimmed(radius_ > 0 ? geo::offset(core_, radius_, geo::Corners::round, error_) : geo::unite(core_)), 0);
}

void ZoneFiller::findExtent() {
  const auto onBoard = [&](const geo::Region& region) {
    return board_.outline.empty() ? region : geo::intersect(region, board_.outline);
  };
  extent_ = onBoard(smoothedOutline(zone_));
  // Zones of one net are thinned as one, or each would draw back from the line where they meet.
  const Box bounds = geo::boundsOf(extent_);
  geo::Region sameNetZones;
  for (const Zone& other : board_.zones) {
    if (&other == &zone_ || other.net != zone_.net || !hasLayer(other.layers, layer_) ||
        !geo::boundsOf(other.outline).meets(bounds))
      continue;
    append(sameNetZones, other.outline);
    if (other.priority > zone_.priority && !other.teardrop) append(higherPriority_, other.outline);
  }
  merged_ = !sameNetZones.empty();
  const geo::Region surroundings{{geo::rectangle(bounds.grown(4 * radius_)).core, {}}};
  const geo::Region body =
      merged_ ? geo::unite(extent_, onBoard(geo::intersect(sameNetZones, surroundings))) : extent_;
  inner_ = geo::offset(body, -radius_, geo::Corners::round, error_);
}

void ZoneFiller::addBarrier(const Shape& shape, Coord gap) {
  const Coord reach = gap + extraClearance + radius_;
  barrierIndex_.insert(static_cast<int>(barriers_.size()), geo::boundsOf(shape).grown(reach));
  barriers_.push_back({&shape, reach});
  append(knockOuts_, geo::covering(shape, reach, error_));
}

void ZoneFiller::knockOutOwnPad(const Item& item) {
  const Pad& pad = board_.pads[item.index];
  const ZoneConnection connection = connectionBetween(zone_, pad);
  if (connection == ZoneConnection::none) {
    addBarrier(item.shape, std::max(zone_.clearance, board_.limits.clearance));
  } else if (connection == ZoneConnection::thermal) {
    append(knockOuts_, geo::covering(item.shape, thermalGapBetween(zone_, pad) + radius_, error_));
    thermalPads_.push_back(item.index);
  }
}

void ZoneFiller::knockOutItems() {
  const Rules& rules = obstacles_.rules();
  const Box bounds = geo::boundsOf(inner_);
  const Coord reach = std::max({rules.maxClearance(), zone_.clearance, zone_.thermalGap}) + radius_;
  barrierIndex_ = geo::BoxIndex(bounds, obstacles_.items().size() / board_.layers.size());
  obstacles_.forEach(bounds.grown(reach), layerBit(layer_), [&](const Item& item) {
    if (item.isPad() && item.net == zone_.net && item.net != noNet) {
      knockOutOwnPad(item);
      return;
    }
    const Coord gap = rules.clearance(self_, item, layer_);
    const bool withinOwnRing = item.kind == ItemKind::viaHole && gap <= zone_.clearance;
    if (gap != unconstrained && !withinOwnRing) addBarrier(item.shape, gap);
  });
  sortUnique(thermalPads_);
}

void ZoneFiller::knockOutFills(const std::vector<Fill>& earlier) {
  const Box bounds = geo::boundsOf(inner_);
  for (const Fill& fill : earlier) {
    const Item other{ItemKind::zone, fill.zone, board_.zones[fill.zone].net, self_.layers, {}};
    if (other.net == zone_.net) continue;
    const Coord reach = obstacles_.rules().clearance(self_, other, layer_) + extraClearance + error_ / 2 +
                        fill.margin + radius_;
    if (geo::boundsOf(fill.polygon.outer).grown(reach).meets(bounds)) {
      geo::Polygon near{fill.polygon.outer, {}};
      std::ranges::copy_if(fill.polygon.holes, std::back_inserter(near.holes), [&](const geo::Ring& hole) {
        const Box box = geo::boundsOf(hole);
        return std::min(box.width(), box.height()) > 2 * reach && box.meets(bounds);
      });
      append(foreignFills_, geo::offset({near}, reach, geo::Corners::round, error_ / 5));
    }
  }
  foreignFills_ = geo::unite(foreignFills_);
  foreignFillIndex_ = geo::PolygonIndex(foreignFills_);
  append(knockOuts_, foreignFills_);
}

bool ZoneFiller::isClear(const Shape& shape) const {
  return !foreignFillIndex_.touches(shape) &&
         !barrierIndex_.any(
             geo::boundsOf(shape),
             [&](int id) { return geo::closerThan(*barriers_[id].shape, shape, barriers_[id].reach); });
}

/// Whether the minimum thickness fits along the spoke's middle or one of its sides.
bool ZoneFiller::canCross(const Spoke& spoke) const {
  const Point along = spoke.tip - spoke.root;
  const Point side = geo::withLength(geo::perpendicular(along), geo::real(spoke.width / 2 - inset_));
  const Point from = spoke.padEdge + geo::withLength(along, geo::real(inset_) / 2);
  const Point to = spoke.tip - geo::withLength(along, geo::real(inset_));
  return std::ranges::any_of(std::array{Point{}, side, -side},
                             [&](Point shift) { return isClear(geo::stroke(from + shift, to + shift, 0)); });
}

void ZoneFiller::findSpokes() {
  if (thermalPads_.empty()) return;
  const geo::PolygonIndex inner(inner_);
  const std::vector<geo::PolygonIndex> pieces = indexEach(core_);
  std::vector<Spoke> unattached;
  for (const PadId pad : thermalPads_) {
    for (const Spoke& spoke : spokesOf(board_, zone_, pad, layer_)) {
      if (!inner.touches(geo::disc(spoke.padEdge, 0), radius_) || !canCross(spoke)) continue;
      const int piece = pieceAt(pieces, spoke.tip, radius_);
      if (piece == none)
        unattached.push_back(spoke);
      else
        spokes_.push_back({spoke, piece});
    }
  }
  for (const Spoke& spoke : unattached) {
    const Shape bar = spoke.shape();
    const Box box = geo::boundsOf(bar);
    const auto facing = std::ranges::find_if(unattached, [&](const Spoke& other) {
      return other.pad != spoke.pad && box.contains(other.tip) && geo::contains(bar, other.tip) &&
             geo::contains(other.shape(), spoke.tip);
    });
    if (facing != unattached.end()) spokes_.push_back({spoke, none});
  }
}

/// KiCad drops a piece of core that is smaller than the minimum thickness both ways.
void ZoneFiller::dropSlivers() {
  std::vector<bool> anchored(core_.size());
  for (const LiveSpoke& live : spokes_)
    if (live.piece != none) anchored[live.piece] = true;
  geo::Region kept;
  for (std::size_t i = 0; i < core_.size(); ++i) {
    const Box box = geo::boundsOf(core_[i].outer);
    if (anchored[i] || std::max(box.width(), box.height()) >= zone_.minThickness)
      kept.push_back(std::move(core_[i]));
  }
  core_ = std::move(kept);
}

geo::Region ZoneFiller::spokeCore(const Spoke& spoke) const {
  const Shape bar = spoke.shape(inset_);
  geo::Region whole = geo::intersect({{bar.core, {}}}, inner_);
  if (const auto& hole = board_.pads[spoke.pad].hole)
    whole = geo::subtract(whole, geo::covering(*hole, radius_, error_));
  if (isClear(bar)) return whole;
  geo::Region blocked = foreignFillIndex_.touches(bar) ? foreignFills_ : geo::Region{};
  barrierIndex_.forEach(geo::boundsOf(bar), [&](int id) {
    append(blocked, geo::covering(*barriers_[id].shape, barriers_[id].reach, error_));
  });
  return geo::subtract(whole, blocked);
}

/// Square holes, kept away from the core's rim and from what the zone must connect to.
geo::Region ZoneFiller::hatchHoles() const {
  const Coord web = std::max(zone_.hatchWidth, zone_.minThickness + thicknessSlack);
  const Coord pitch = web + zone_.hatchGap;
  const Coord side = zone_.hatchGap + 2 * radius_;
  Box span;
  for (const geo::Polygon& polygon : core_)
    span.include(geo::boundsOf(geo::placed({polygon.outer, 0}, -zone_.hatchDegrees, {})));
  if (span.empty() || geo::real(span.width() / pitch) * geo::real(span.height() / pitch) > maxHatchHoles)
    return {};
  geo::Region holes;
  for (Coord y = span.low.y; y < span.high.y; y += pitch) {
    for (Coord x = span.low.x; x < span.high.x; x += pitch) {
      holes.push_back(
          {geo::placed(geo::rectangle({{x, y}, {x + side, y + side}}), zone_.hatchDegrees, {}).core, {}});
    }
  }
  geo::Region aprons;
  obstacles_.forEach(geo::boundsOf(core_), self_.layers, [&](const Item& item) {
    if (item.net == zone_.net && item.isCopper()) append(aprons, geo::covering(item.shape, 0, error_));
  });
  return geo::intersect(holes, geo::offset(geo::subtract(core_, aprons), 2 * radius_ - web - thicknessSlack));
}

geo::Region ZoneFiller::trimmed(geo::Region region) const {
  return merged_ ? geo::intersect(region, geo::subtract(extent_, higherPriority_)) : std::move(region);
}

std::vector<Fill> ZoneFiller::fillsOf(geo::Region region, Coord margin) const {
  const std::vector<geo::PolygonIndex> pieces = indexEach(spokes_.empty() ? geo::Region{} : region);
  std::vector<Fill> fills;
  for (geo::Polygon& polygon : region) fills.push_back({self_.index, layer_, std::move(polygon), margin});
  for (const LiveSpoke& live : spokes_) {
    const int piece = pieceAt(pieces, live.spoke.tip, margin + thicknessSlack);
    if (piece == none) continue;
    fills[piece].spokePads.push_back(live.spoke.pad);
  }
  return fills;
}

std::vector<Fill> fillLayer(const Obstacles& obstacles, LayerId layer, const PourOptions& options) {
  const std::vector<Zone>& zones = obstacles.rules().board().zones;
  std::vector<int> order(zones.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{},
                           [&](int zone) { return std::pair(zones[zone].teardrop, zones[zone].priority); });
  std::vector<Fill> fills;
  for (const int zone : order)
    if (hasLayer(zones[zone].layers, layer))
      append(fills, ZoneFiller(obstacles, zone, layer, options).fill(fills));
  return fills;
}

/// An arc's exact strokes are many and overlap, which makes clipping slow.
Wiring withCoarseArcs(const Wiring& wiring, Coord error) {
  Wiring coarse{{}, wiring.vias, {}};
  for (const Track& track : wiring.tracks) {
    if (!track.arcMid) {
      coarse.tracks.push_back(track);
      continue;
    }
    const std::vector<Point> line = geo::flattenArc(track.a, *track.arcMid, track.b, error / 2);
    for (std::size_t i = 1; i < line.size(); ++i)
      coarse.tracks.push_back({line[i - 1], line[i], track.width + error, track.layer, track.net});
  }
  return coarse;
}

bool isRemovedIsland(const Zone& zone, const Fill& fill) {
  return fill.isolated &&
         (zone.islandRemoval == IslandRemoval::always ||
          (zone.islandRemoval == IslandRemoval::belowArea && geo::areaOf(fill.polygon) < zone.minIslandArea));
}

}  // namespace

std::vector<Fill> fillZones(const Rules& rules, const Wiring& wiring, const PourOptions& options) {
  const Board& board = rules.board();
  if (board.zones.empty()) return {};
  const Obstacles obstacles(rules, withCoarseArcs(wiring, board.limits.curveError));
  std::vector<std::vector<Fill>> byLayer(board.layers.size());
  parallelFor(byLayer.size(), [&](std::size_t layer) {
    byLayer[layer] = fillLayer(obstacles, static_cast<int>(layer), options);
  });

  Wiring filled{wiring.tracks, wiring.vias, {}};
  for (std::vector<Fill>& fills : byLayer) append(filled.fills, std::move(fills));
  for (const Group& group : findConnectivity(board, filled).groups)
    for (const int fill : group.fills) filled.fills[fill].isolated = group.pads.empty();
  if (!options.keepIslands) {
    std::erase_if(
        filled.fills, [&](const Fill& fill) { return isRemovedIsland(board.zones[fill.zone], fill); });
  }
  return std::move(filled.fills);
}

}  // namespace tollway::pcb
