#include <fmt/core.h>

#include "engine/board/check/rule_checks.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway::pcb {
namespace {

/// The side of the zone's fills that is nearest to the item, if one is within `gap`.
std::optional<Shape> nearestSide(const Wiring& filled, const Item& zone, const Item& item, Coord gap) {
  const Box near = geo::boundsOf(item.shape).grown(gap);
  std::optional<Shape> nearest;
  for (const Fill& fill : filled.fills) {
    if (fill.zone != zone.index || !hasLayer(zone.layers, fill.layer)) continue;
    fill.polygon.forEachSide([&](Point a, Point b) {
      if (!near.meets(Box::around(a, b)) || !geo::closerThan(item.shape, a, b, gap)) return;
      nearest = Shape{{a, b}};
      gap = geo::nearest(geo::distance(item.shape, *nearest));
    });
  }
  return nearest;
}

/// A zone intersects no area while it is being filled, so KiCad may then find its own fill too near.
void addGapViolations(const Rules& rules, const Wiring& filled, const std::vector<Item>& items,
                      const Item& zone, std::vector<Violation>& violations) {
  const LayerId layer = firstLayer(zone.layers);
  Item unfilled = zone;
  unfilled.areas.reset();
  for (const Item& item : items) {
    if (!hasLayer(item.layers, layer) || (!item.isCopper() && !item.isHole())) continue;
    for (const GapDemand& demand : rules.demands(zone, item, layer)) {
      if (demand.gap == unconstrained || demand.severity == Severity::ignore ||
          demand.gap <= rules.clearance(unfilled, item, layer))
        continue;
      const std::optional<Shape> side = nearestSide(filled, zone, item, demand.gap - checkTolerance);
      if (!side) continue;
      violations.push_back(violationOf(
          rules.board(), item.isHole() ? "hole_clearance" : "clearance", {&item, &zone},
          geo::closestPoints(item.shape, *side).onFirst,
          fmt::format("is {} from {} on {}, and needs {}", describeLength(geo::distance(item.shape, *side)),
                      describe(rules.board(), zone), rules.board().layers[layer].name,
                      describeLength(geo::real(demand.gap))),
          demand.severity));
      break;
    }
  }
}

}  // namespace

std::vector<Violation> findPourRuleViolations(const Rules& rules, const Wiring& filled) {
  if (filled.fills.empty() || (rules.areas().empty() && !rules.has(ConstraintKind::disallowZone))) return {};
  const Board& board = rules.board();
  std::vector<Item> items = fixedItems(board);
  append(items, itemsOf(filled));
  std::vector<Violation> violations;
  for (int index = 0; index < std::ssize(board.zones); ++index) {
    const Zone& zone = board.zones[index];
    if (zone.outline.empty()) continue;
    Item item{ItemKind::zone, index, zone.net, zone.layers};
    item.areas = areasOfFills(rules, filled, index, zone.layers);
    if (const std::optional<Severity> severity = zone.teardrop ? std::nullopt : rules.prohibition(item)) {
      violations.push_back(violationOf(board, "items_not_allowed", {&item},
                                       zone.outline.front().outer.front(),
                                       "is not allowed by the board's rules", *severity));
    }
    for (LayerMask rest = zone.layers; rest != 0; rest &= rest - 1) {
      item.layers = layerBit(firstLayer(rest));
      item.areas = areasOfFills(rules, filled, index, item.layers);
      if (item.areas != 0) addGapViolations(rules, filled, items, item, violations);
    }
  }
  return violations;
}

}  // namespace tollway::pcb
