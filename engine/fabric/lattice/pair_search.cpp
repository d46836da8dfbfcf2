// The part of BoardSearcher that routes a differential pair. One search finds a centre line for a track as
// wide as both nets. Strands are laid on each side of it, and ordinary searches link them to the pads, and to
// each other where the pair changes layers. Those links also cross the nets over where the pads demand it.

#include "engine/fabric/lattice/board_searcher.hpp"
#include "engine/fabric/lattice/coupling.hpp"

namespace tollway::lattice {
namespace {

/// The room left for the strands to part in, in half spacings. More is tried only if less finds no links.
constexpr std::array partingRooms{1, 4, 10};

Terminal terminalAt(Site site) {
  Terminal terminal{.seeds = {{site}}};
  terminal.settle();
  return terminal;
}

/// From the first terminal to the second.
Point spreadOf(const Lattice& lattice, const std::array<Terminal, 2>& terminals) {
  const auto middle = [&](const Terminal& t) {
    return lattice.position(std::ranges::min(t.seeds, {}, &Seed::cost).site);
  };
  return middle(terminals[1]) - middle(terminals[0]);
}

}  // namespace

std::vector<Tree> BoardSearcher::routePair() {
  std::vector<Tree> coupled = bareTrees();
  for (const Coupling::Leg& leg : unit_->coupling->legs) routeLeg(leg, coupled);
  // The net that goes first may shut the other in.
  std::vector<Tree> best;
  for (const bool apart : {false, true}) {
    for (const std::size_t first : {0, 1}) {
      std::vector<Tree> trees = apart ? bareTrees() : coupled;
      for (const std::size_t member : {first, 1 - first})
        search_.connect(journeyOf(member, trees), trees[member]);
      const int open = trees[0].open() + trees[1].open();
      if (best.empty() || open < best[0].open() + best[1].open()) best = std::move(trees);
      if (open == 0) return best;
    }
  }
  return best;
}

void BoardSearcher::routeLeg(const Coupling::Leg& leg, std::vector<Tree>& trees) {
  const Journey single = journeyOf(0, trees);
  const Journey journey{
      unit_->coupling->traveller, {}, *tariff_, single.margin, single.greed, single.prepare};
  const std::vector<Step> centre = search_.between(journey, leg.gates[0], leg.gates[1]);
  for (const int room : partingRooms) {
    const int trim = static_cast<int>((room * field_.spacing() / field_.lattice().pitch() + 1) / 2);
    const std::vector<std::array<Path, 2>> strands = strandsAlong(field_, *unit_, centre, trim);
    if (strands.empty()) return;
    std::optional<Cost> cheapest;
    std::vector<Tree> best;
    for (const bool swapped : {false, true}) {
      std::vector<Tree> trial = trees;
      const std::optional<Cost> cost = layStrands(leg, strands, swapped, trial);
      if (cost && (!cheapest || *cost < *cheapest)) {
        cheapest = cost;
        best = std::move(trial);
      }
    }
    if (cheapest) {
      trees = std::move(best);
      return;
    }
  }
}

/// The first stretch has its nets one way round or, if `swapped`, the other. Each later one follows the one
/// before it, except the last, which follows the pads that it leads to.
std::optional<Cost> BoardSearcher::layStrands(const Coupling::Leg& leg,
                                              std::vector<std::array<Path, 2>> strands, bool swapped,
                                              std::vector<Tree>& trees) {
  const Lattice& lattice = field_.lattice();
  const auto padsAt = [&](int end) {
    const std::array<int, 2>& joints = leg.terminals[end];
    return Ends{joints, {unit_->members[0].terminals[joints[0]], unit_->members[1].terminals[joints[1]]}};
  };
  const auto tipsOf = [](const std::array<Path, 2>& both, int end) {
    const auto tip = [&](const Path& path) {
      return terminalAt((end == 0 ? path.steps.front() : path.steps.back()).site);
    };
    return Ends{{both[0].ends[end], both[1].ends[end]}, {tip(both[0]), tip(both[1])}};
  };
  std::vector<Ends> stops{padsAt(0)};
  const Ends goal = padsAt(1);
  for (std::array<Path, 2>& both : strands) {
    const bool last = &both == &strands.back();
    const Point wish = spreadOf(lattice, last ? goal.terminals : stops.back().terminals);
    const bool opposed = geo::dot(wish, spreadOf(lattice, tipsOf(both, last ? 1 : 0).terminals)) < 0;
    if (&both == &strands.front() ? swapped : opposed) std::swap(both[0], both[1]);
    for (const int member : {0, 1}) {
      both[member].ends = {trees[member].newJoint(), trees[member].newJoint()};
      trees[member].add(both[member]);
    }
    stops.push_back(tipsOf(both, 0));
    stops.push_back(tipsOf(both, 1));
  }
  stops.push_back(goal);
  Cost total = 0;
  for (std::size_t i = 0; i < stops.size(); i += 2) {
    const std::optional<Cost> cost = linkBoth(stops[i], stops[i + 1], trees);
    if (!cost) return {};
    total += *cost;
  }
  return total;
}

/// Links each net's ends, in whichever order is cheaper.
std::optional<Cost> BoardSearcher::linkBoth(const Ends& from, const Ends& to, std::vector<Tree>& trees) {
  std::optional<Cost> cheapest;
  std::array<Path, 2> best;
  for (const int first : {0, 1}) {
    std::vector<int> linked;
    Cost cost = 0;
    for (const int member : {first, 1 - first}) {
      Journey journey = journeyOf(member, trees);
      journey.margin =
          std::min(journey.margin, static_cast<int>(8 * field_.spacing() / field_.lattice().pitch()));
      Path path{.steps = search_.between(journey, from.terminals[member], to.terminals[member]),
                .ends = {from.joints[member], to.joints[member]}};
      if (path.steps.empty()) break;
      cost += costOf(field_.terrain(), journey.traveller, path.steps) +
              tollOf(field_.terrain(), *tariff_, path.steps);
      trees[member].add(std::move(path));
      linked.push_back(member);
    }
    const bool better = linked.size() == 2 && (!cheapest || cost < *cheapest);
    if (better) cheapest = cost;
    for (const int member : linked) {
      Path path = trees[member].take(trees[member].paths().size() - 1);
      if (better) best[member] = std::move(path);
    }
  }
  if (!cheapest) return {};
  for (const int member : {0, 1}) trees[member].add(std::move(best[member]));
  return cheapest;
}

}  // namespace tollway::lattice
