#include "engine/board/route/feedback.hpp"

#include "engine/board/route/pass_problem.hpp"
#include "engine/negotiate/users.hpp"

namespace tollway {
namespace {

/// How far a jam reaches around a conflict, in track spacings.
constexpr geo::Coord jamReach = 8;

std::vector<ResourceId> conflictsOf(const Routing& routing, NetId net) {
  std::vector<Use> uses;
  routing.fabric().uses(net, routing.route(net), uses);
  std::vector<ResourceId> places;
  for (const Use& use : uses) {
    if (routing.ledger().overflow(use.resource) > 0) places.push_back(use.resource);
  }
  return places;
}

}  // namespace

int netsInConflict(const Routing& routing) {
  return static_cast<int>(
      std::ranges::count_if(allNets(routing), [&](NetId net) { return !conflictsOf(routing, net).empty(); }));
}

void noteConflicts(const lattice::BoardFabric& fabric, const Routing& routing, Lessons& lessons) {
  const lattice::Field& field = fabric.field();
  for (const NetId net : allNets(routing)) {
    const std::vector<ResourceId> places = conflictsOf(routing, net);
    if (places.empty()) continue;
    for (const ResourceId place : places) {
      const geo::Point at = field.lattice().position(field.terrain().siteOf(idx(place)));
      lessons.jams.push_back(geo::Box{at, at}.grown(jamReach * field.spacing()));
    }
    // A pair is parted only when narrower tracks have not helped.
    const std::optional<lattice::Coupling>& coupling = fabric.unit(net).coupling;
    if (coupling && field.brief().shrinking != lattice::Shrinking::AtPads)
      lessons.apart[coupling->pair] = true;
  }
}

void noteWalledIn(const lattice::BoardFabric& fabric, const Routing& routing, Lessons& lessons) {
  const pcb::Board& board = fabric.field().brief().board();
  for (const NetId net : allNets(routing)) {
    if (routing.route(net).open == 0) continue;
    const lattice::Unit& unit = fabric.unit(net);
    const std::vector<lattice::Tree> trees = fabric.treesOf(net, routing.route(net));
    for (std::size_t index = 0; index < trees.size(); ++index) {
      const lattice::Member& member = unit.members[index];
      std::vector<int> component = trees[index].components();
      component.resize(member.groups.size());
      std::vector<std::size_t> sizes(component.size());
      for (const int lowest : component) ++sizes[lowest];
      lessons.walledIn.push_back(member.net);
      for (std::size_t terminal = 0; terminal < component.size(); ++terminal) {
        if (2 * sizes[component[terminal]] > component.size()) continue;
        for (const int pad : member.groups[terminal]->pads) {
          const geo::Box box = geo::boundsOf(board.pads[pad].copper.front().shape);
          lessons.jams.push_back(box.grown(jamReach * spacingOf(fabric.field().brief().rules(), member.net)));
        }
      }
    }
  }
}

}  // namespace tollway
