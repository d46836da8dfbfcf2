#include "engine/board/rules/pour.hpp"

#include <numeric>
#include <vector>

#include "engine/base/parallel.hpp"
#include "engine/base/vectors.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/obstacles.hpp"
#include "engine/board/rules/rule_book.hpp"
#include "engine/board/rules/zone_filler.hpp"
#include "engine/geometry/curve.hpp"

namespace tollway::pcb {
namespace {

std::vector<Fill> fillLayer(const Obstacles& obstacles, LayerId layer, const PourOptions& options) {
  const std::vector<Zone>& zones = obstacles.rules().board().zones;
  std::vector<int> order(zones.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{},
                           [&](int zone) { return std::pair(zones[zone].teardrop, zones[zone].priority); });
  std::vector<Fill> fills;
  for (const int zone : order) {
    if (!hasLayer(zones[zone].layers, layer)) continue;
    const PourSite site(obstacles, zone, layer, options.tolerance, fills);
    append(fills, options.draft ? coreFills(site) : finalFills(site));
  }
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

std::uint64_t areasOfFills(const Rules& rules, const Wiring& filled, int zone, LayerMask layers) {
  if (rules.areas().empty()) return 0;
  const RuleBook& book = *rules.book();
  const Conditions& conditions = book.conditions();
  std::uint64_t areas = 0;
  for (std::size_t i = 0; i < book.areas().size(); ++i) {
    const auto holds = [&](const Fill& fill) {
      return fill.zone == zone && hasLayer(layers, fill.layer) &&
             conditions.placeTests()[i].holdsForFill(conditions.subjects().ofZone(zone), fill);
    };
    if (std::ranges::any_of(filled.fills, holds)) areas |= std::uint64_t{1} << i;
  }
  return areas;
}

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
    // A zone that reaches no pad at all keeps its islands.
    std::vector<bool> reachesPad(board.zones.size());
    for (const Fill& fill : filled.fills)
      if (!fill.isolated) reachesPad[fill.zone] = true;
    std::erase_if(filled.fills, [&](const Fill& fill) {
      return reachesPad[fill.zone] && isRemovedIsland(board.zones[fill.zone], fill);
    });
  }
  return std::move(filled.fills);
}

}  // namespace tollway::pcb
