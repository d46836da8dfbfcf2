#include "engine/board/route/feedback.hpp"

#include "engine/board/route/pass_problem.hpp"
#include "engine/negotiate/users.hpp"

namespace tollway::pcb {
namespace {

/// How far a congested region reaches around a conflict, in track spacings.
constexpr Coord congestionReach = 8;

std::vector<ResourceId> conflictsOf(const Routing& routing, NetId net) {
  std::vector<Use> uses;
  routing.fabric().uses(net, routing.route(net), uses);
  std::vector<ResourceId> places;
  for (const Use& use : uses)
    if (routing.ledger().overflow(use.resource) > 0) places.push_back(use.resource);
  return places;
}

}  // namespace

int netsInConflict(const Routing& routing) {
  return static_cast<int>(std::ranges::count_if(
      allNets(routing), [&](NetId net) { return !conflictsOf(routing, net).empty(); }));
}

void noteConflicts(const BoardFabric& fabric, const Routing& routing, PassFeedback& feedback) {
  const RoutingGrid& grid = fabric.grid();
  for (const NetId net : allNets(routing)) {
    const std::vector<ResourceId> places = conflictsOf(routing, net);
    if (places.empty()) continue;
    for (const ResourceId place : places) {
      const Point at = grid.position(grid.blockages().siteOf(idx(place)));
      feedback.congestedRegions.push_back(Box{at, at}.grown(congestionReach * grid.spacing()));
    }
    // A pair is routed as two nets only when neck-downs have not helped.
    const std::optional<Coupling>& coupling = fabric.unit(net).coupling;
    if (coupling && grid.problem().neckDownScope != NeckDownScope::AtPads)
      feedback.apart[coupling->pair] = true;
  }
}

void noteUnreachedPads(const BoardFabric& fabric, const Routing& routing, PassFeedback& feedback) {
  const Board& board = fabric.grid().board();
  for (const NetId net : allNets(routing)) {
    if (routing.route(net).open == 0) continue;
    const RoutingUnit& unit = fabric.unit(net);
    const std::vector<BoardTree> trees = fabric.treesOf(net, routing.route(net));
    for (std::size_t index = 0; index < trees.size(); ++index) {
      const MemberNet& member = unit.members[index];
      std::vector<int> component = trees[index].components();
      component.resize(member.groups.size());
      std::vector<std::size_t> sizes(component.size());
      for (const int lowest : component) ++sizes[lowest];
      feedback.unreachedNets.push_back(member.net);
      for (std::size_t terminal = 0; terminal < component.size(); ++terminal) {
        if (2 * sizes[component[terminal]] > component.size()) continue;
        for (const PadId pad : member.groups[terminal]->pads) {
          const Box box = geo::boundsOf(board.pads[pad].copper.front().shape);
          feedback.congestedRegions.push_back(
              box.grown(congestionReach * spacingOf(fabric.grid().rules(), member.net)));
        }
      }
    }
  }
}

}  // namespace tollway::pcb
