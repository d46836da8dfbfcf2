#include "engine/board/route/routing_queries.hpp"

#include "engine/board/optimise/pull_tight.hpp"
#include "engine/board/route/pass_problem.hpp"
#include "engine/board/route/route_geometry.hpp"
#include "engine/negotiate/users.hpp"

namespace tollway::pcb {
namespace {

/// How far around a pad that was not reached its net may neck down, in track spacings.
constexpr Coord unreachedReach = 8;
/// More overflow than this is not worth an exact look.
constexpr std::int64_t maxFalseOverflow = 8;

}  // namespace

std::vector<BoardPrice> pricesOf(const RoutingGrid& grid, const Routing& routing) {
  std::vector<BoardPrice> prices;
  for (const ResourceId place : routing.ledger().active()) {
    const double price = static_cast<double>(routing.ledger().price(place)) / routing.facts().costPerLength;
    const GridSite site = grid.blockages().siteOf(idx(place));
    if (price > 0)
      prices.push_back({grid.position(site), grid.boardLayer(site.layer), static_cast<float>(price)});
  }
  return prices;
}

bool isLegal(const BoardFabric& fabric, const Routing& routing, const Obstacles& fixed) {
  const std::int64_t overflow = routing.ledger().totalOverflow();
  if (overflow == 0 || overflow > maxFalseOverflow) return overflow == 0;
  Obstacles obstacles = fixed;
  std::vector<NetGeometry> geometries = geometriesOf(fabric, routing);
  for (const NetGeometry& geometry : geometries) addTo(obstacles, geometry);
  return dropIllegal(geometries, obstacles) == 0;
}

void listNeckDowns(const Rules& rules, const NetGeometry& geometry, std::vector<NeckDown>& neckDowns) {
  const std::vector<Pad>& pads = rules.board().pads;
  const auto add = [&](Point at, bool via, Coord wanted, Coord used) {
    const auto distance = [&](const Pad& pad) {
      return std::pair(pad.net != geometry.net, geo::distance(pad.at, at));
    };
    const PadId pad = static_cast<int>(std::ranges::min_element(pads, {}, distance) - pads.begin());
    neckDowns.push_back({geometry.net, pads.empty() ? noPad : pad, at, via, wanted, used});
  };
  for (const Trace& trace : geometry.traces)
    if (trace.width < trace.wanted) add(trace.corners.front(), false, trace.wanted, trace.width);
  const std::vector<ViaType> allowed = rules.viaTypes(geometry.net, 0);
  for (const Junction& junction : geometry.junctions) {
    for (const ViaType& type : junction.vias)
      if (!allowed.empty() && std::ranges::count(allowed, type) == 0 &&
          type.diameter < allowed.front().diameter)
        add(junction.at, true, allowed.front().diameter, type.diameter);
  }
}

int netsInConflict(const Routing& routing) {
  const auto isInConflict = [&](NetId, std::span<const Use> uses) {
    return std::ranges::any_of(uses,
                               [&](const Use& use) { return routing.ledger().overflow(use.resource) > 0; });
  };
  if (routing.ledger().totalOverflow() == 0) return 0;
  return static_cast<int>(filterNets(routing, allNets(routing), isInConflict, 1).size());
}

bool allowNeckDownsAtUnreachedPads(const BoardFabric& fabric, const Routing& routing,
                                   RoutingProblem& problem) {
  const Rules& rules = problem.rules();
  for (const NetId net : allNets(routing)) {
    if (routing.route(net).open == 0) continue;
    const std::vector<BoardTree> trees = fabric.treesOf(net, routing.route(net));
    for (std::size_t index = 0; index < trees.size(); ++index) {
      const MemberNet& member = fabric.unit(net).members[index];
      const SizeRange widths = rules.trackWidth(member.net, 0);
      if (std::max(widths.min, problem.fab.minWidth) >= widths.preferred) continue;
      std::vector<int> component = trees[index].components();
      component.resize(member.groups.size());
      std::vector<std::size_t> sizes(component.size());
      for (const int lowest : component) ++sizes[lowest];
      problem.unreachedNets.push_back(member.net);
      for (std::size_t terminal = 0; terminal < component.size(); ++terminal) {
        if (2 * sizes[component[terminal]] > component.size()) continue;
        for (const PadId pad : member.groups[terminal]->pads)
          problem.congestedRegions.push_back(
              rules.board().pads[pad].bounds().grown(unreachedReach * spacingOf(rules, member.net)));
      }
    }
  }
  return !problem.unreachedNets.empty();
}

}  // namespace tollway::pcb
