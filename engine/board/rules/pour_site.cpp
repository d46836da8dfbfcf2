#include "engine/board/rules/pour_site.hpp"

#include "engine/board/rules/knock_out.hpp"

namespace tollway::pcb {
namespace {

/// Added to every clearance, as KiCad does, so that rounding cannot break one.
constexpr Coord extraClearance = 500;

}  // namespace

PourSite::PourSite(const Obstacles& all, int zoneIndex, LayerId onLayer, Coord tolerance,
                   const std::vector<Fill>& earlier)
    : obstacles(all),
      board(all.rules().board()),
      zone(board.zones[zoneIndex]),
      self{ItemKind::zone, zoneIndex, zone.net, layerBit(onLayer), {}},
      layer(onLayer),
      inset(std::max<Coord>(0, zone.minThickness / 2 - thicknessSlack)),
      radius(inset + tolerance / 2),
      error(board.limits.curveError),
      memo(all.rules().fillMemo()) {
  findExtent();
  if (inner.empty()) return;
  innerIndex = geo::PolygonIndex(inner);
  knockOutItems();
  knockOutFills(earlier);
}

void PourSite::findExtent() {
  // Zones of one net are thinned as one, or each would draw back from the line where they meet.
  const Box bounds = geo::boundsOf(zone.outline);
  geo::Region sameNet;
  for (const Zone& other : board.zones) {
    if (&other == &zone || other.net != zone.net || other.teardrop || !hasLayer(other.layers, layer) ||
        !geo::boundsOf(other.outline).meets(bounds))
      continue;
    append(sameNet, other.outline);
    if (other.priority > zone.priority) append(higherPriority, other.outline);
  }
  merged = !sameNet.empty();
  const geo::Region joint = merged ? geo::unite(zone.outline, sameNet) : zone.outline;
  body = board.outline.empty() ? joint : geo::intersect(joint, board.outline);
  if (zone.cornerRadius > 0 && !zone.teardrop)
    body = geo::intersect(body, withSmoothCorners(body, zone.cornerRadius, zone.chamferCorners, error));
  extent = merged ? geo::intersect(body, zone.outline) : body;
  if (merged) {
    body =
        geo::intersect(body, geo::offset(zone.outline, 2 * (radius + thicknessSlack), geo::Corners::round));
  }
  inner = geo::offset(body, -radius, geo::Corners::chamfered);
}

geo::Region PourSite::polygonsOf(const Item& item, Coord gap, Coord growth) const {
  if (item.isPad() && board.pads[item.index].hole && !hasRing(item))
    return knockOutOf(*board.pads[item.index].hole, gap, growth, error);
  if (item.isPad()) return padKnockOut(board.pads[item.index], layer, gap, growth, error);
  if (item.kind == ItemKind::art && board.art[item.index].text && item.shape.core.size() > 2) {
    const geo::Region box =
        geo::offset({{item.shape.core, {}}}, item.shape.radius + gap, geo::Corners::sharp);
    return geo::offset(box, growth, geo::Corners::chamfered);
  }
  return knockOutOf(item.shape, gap, growth, error);
}

void PourSite::add(const Item& item, Coord gap, bool thermal) {
  geo::Region grown = polygonsOf(item, gap, radius);
  if (grown.empty()) return;
  knockOutIndex.insert(static_cast<int>(knockOuts.size()), geo::boundsOf(grown));
  knockOuts.push_back({&item, gap, thermal, std::move(grown)});
}

/// A pad that has copper only where it is used gets it from the first zone whose outline holds its centre.
bool PourSite::takesPad(const Pad& pad) const {
  if (!hasLayer(pad.optionalLayers, layer)) return true;
  const auto bars = [&](const KeepOut& area) {
    return area.noPours && hasLayer(area.layers, layer) && geo::contains(area.shape, pad.at);
  };
  std::pair<int, bool> first{-1, false};
  for (const Zone& other : board.zones)
    if (hasLayer(other.layers, layer) && geo::contains(other.outline, pad.at))
      first = std::max(first, {other.priority, other.net == pad.net});
  return first.second && std::ranges::none_of(board.keepOuts, bars);
}

bool PourSite::hasRing(const Item& pad) const {
  return takesPad(board.pads[pad.index]) || obstacles.any(
                                                geo::boundsOf(pad.shape), self.layers,
                                                [&](const Item& item) {
                                                  return item.net == pad.net && item.isCopper() &&
                                                         (!item.isPad() || item.index != pad.index) &&
                                                         geo::touches(item.shape, pad.shape);
                                                });
}

void PourSite::knockOutOwnPad(const Item& item) {
  const Pad& pad = board.pads[item.index];
  const ThermalRelief relief = reliefOf(obstacles.rules(), self.index, item.index, layer);
  if (relief.connection == ZoneConnection::none || !takesPad(pad)) {
    add(item, std::max(zone.clearance, obstacles.rules().clearance(self, item, layer)), false);
  } else if (relief.connection == ZoneConnection::thermal &&
             std::ranges::any_of(pad.copper, [&](const LayerShape& piece) {
               return hasLayer(piece.layers, layer) && innerIndex.touches(piece.shape, radius);
             })) {
    add(item, relief.gap, true);
    append(spokes, spokesOf(board, zone, item.index, layer, relief));
  }
}

void PourSite::knockOutItems() {
  const Rules& rules = obstacles.rules();
  const Box bounds = geo::boundsOf(body);
  const Coord reach = std::max({rules.maxClearance(), zone.clearance, zone.thermalGap}) + radius;
  knockOutIndex = geo::BoxIndex(bounds, obstacles.items().size() / board.layers.size());
  std::vector<bool> padDone(board.pads.size());
  obstacles.forEach(bounds.grown(reach), self.layers, [&](const Item& item) {
    const bool ownNet = item.net == zone.net && item.net != noNet;
    if (item.isPad()) {
      if (padDone[item.index]) return;
      padDone[item.index] = true;
      if (ownNet) return knockOutOwnPad(item);
    }
    if ((item.kind == ItemKind::padHole && ownNet) || (item.kind == ItemKind::keepOut && zone.teardrop))
      return;
    const Coord gap = rules.clearance(self, item, layer);
    const bool withinOwnRing = item.kind == ItemKind::viaHole && !ownNet && gap <= zone.clearance;
    if (gap == unconstrained || withinOwnRing) return;
    add(item, gap + (item.kind == ItemKind::keepOut ? 0 : extraClearance), false);
  });
}

void PourSite::knockOutFills(const std::vector<Fill>& earlier) {
  const Box bounds = geo::boundsOf(inner);
  for (const Fill& fill : earlier) {
    const Item other{ItemKind::zone, fill.zone, board.zones[fill.zone].net, self.layers, {}};
    if (other.net == zone.net) continue;
    const Coord reach =
        obstacles.rules().clearance(self, other, layer) + extraClearance + error + fill.margin + radius;
    if (geo::boundsOf(fill.polygon.outer).grown(reach).meets(bounds)) {
      geo::Polygon near{fill.polygon.outer, {}};
      std::ranges::copy_if(fill.polygon.holes, std::back_inserter(near.holes), [&](const geo::Ring& hole) {
        const Box box = geo::boundsOf(hole);
        return std::min(box.width(), box.height()) > 2 * reach && box.meets(bounds);
      });
      append(foreignFills, geo::offset({near}, reach, geo::Corners::round, error / 3, memo));
    }
  }
  foreignFills = geo::unite(foreignFills);
  foreignFillIndex = geo::PolygonIndex(foreignFills);
}

bool PourSite::isClear(Point from, Point to) const {
  const Shape line = geo::stroke(from, to, 0);
  return !foreignFillIndex.touches(line) && !knockOutIndex.any(geo::boundsOf(line), [&](int id) {
    return !knockOuts[id].thermal &&
           std::ranges::any_of(knockOuts[id].grown, [&](const geo::Polygon& polygon) {
             bool meets = geo::contains(polygon, from);
             polygon.forEachSide(
                 [&](Point a, Point b) { meets = meets || geo::segmentsMeet(a, b, from, to); });
             return meets;
           });
  });
}

}  // namespace tollway::pcb
