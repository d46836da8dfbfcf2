// The part of BoardSearcher that routes a differential pair. One search finds a centre line for a track as
// wide as both nets. Strands are laid on each side of it, and ordinary searches link them to the pads, and to
// each other where the pair changes layers. Those links also cross the nets over where the pads demand it.

#include "engine/fabric/lattice/board_searcher.hpp"
#include "engine/fabric/lattice/coupling.hpp"

namespace tollway::lattice {
namespace {

/// The room left for the strands to part in, in half spacings. More is tried only if less finds no even
/// links.
constexpr std::array partingRooms{1, 4, 10};

/// A link is one net alone, so it costs more for its length than the pair's centre line does.
constexpr Cost linkWeight = 2;
/// What one net is longer by has to be meandered into the other, which uncouples still more.
constexpr Cost leadWeight = 1;
/// A leg whose nets differ by more than this many spacings is worth more searches.
constexpr Cost evenLead = 5;
/// At each end, the other ways in that an uneven leg tries.
constexpr std::size_t mostOtherFronts = 2;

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
  std::optional<Trial> best;
  tryCentre(leg, centre, trees, best);
  // The centre line cannot see which way round the pads are. Coming in from behind may untwist the nets.
  for (const int end : {0, 1}) {
    for (std::size_t i = 0; i < std::min(leg.fronts[end].size(), mostOtherFronts) && best && !isEven(best);
         ++i) {
      const Site front = leg.fronts[end][i].site;
      if (std::ranges::count(centre, front, &Step::site) > 0) continue;
      const Terminal gate = terminalAt(front);
      tryCentre(leg, search_.between(journey, end == 0 ? gate : leg.gates[0], end == 1 ? gate : leg.gates[1]),
                trees, best);
    }
  }
  if (best) trees = std::move(best->trees);
}

Cost BoardSearcher::Balance::score() const { return cost + leadWeight * std::abs(lead); }

bool BoardSearcher::isEven(const std::optional<Trial>& trial) const {
  return trial &&
         std::abs(trial->balance.lead) <= evenLead * field_.costOfLength(geo::real(field_.spacing()));
}

void BoardSearcher::tryCentre(const Coupling::Leg& leg, std::span<const Step> centre,
                              const std::vector<Tree>& trees, std::optional<Trial>& best) {
  for (const int room : partingRooms) {
    const int trim = static_cast<int>((room * field_.spacing() / field_.lattice().pitch() + 1) / 2);
    const std::vector<std::array<Path, 2>> strands = strandsAlong(field_, *unit_, centre, trim);
    if (strands.empty()) return;
    for (const bool swapped : {false, true}) {
      std::vector<Tree> trial = trees;
      const std::optional<Balance> balance = layStrands(leg, strands, swapped, trial);
      if (balance && (!best || balance->score() < best->balance.score()))
        best = Trial{std::move(trial), *balance};
    }
    if (isEven(best)) return;
  }
}

/// A link that ran back along its own strand would leave the rest of that strand as a stub.
void BoardSearcher::barOwnStrands(const Member& member, const Tree& tree) {
  const auto free = static_cast<std::size_t>(field_.spacing() / field_.lattice().pitch()) + 1;
  for (const Path& path : tree.paths()) {
    if (path.side == 0 || path.steps.size() < 2 * free + 4) continue;
    const std::span<const Step> middle =
        BoardFabric::centreOf(path).subspan(free, path.steps.size() - 2 * free - 2);
    fabric_.forEachPiece(middle, [&](Profile, int layer, std::span<const Point> corners) {
      for (const TrackOption& track : member.traveller.tracks) {
        castShadow(field_.terrain(), track.profile, layer, corners, field_.spacing() * 3 / 2, barred_);
      }
    });
  }
}

/// The first stretch has its nets one way round or, if `swapped`, the other. Each later one follows the one
/// before it, except the last, which follows the pads that it leads to.
std::optional<BoardSearcher::Balance> BoardSearcher::layStrands(const Coupling::Leg& leg,
                                                                std::vector<std::array<Path, 2>> strands,
                                                                bool swapped, std::vector<Tree>& trees) {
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
  Balance total;
  for (std::array<Path, 2>& both : strands) {
    const bool last = &both == &strands.back();
    const Point wish = spreadOf(lattice, last ? goal.terminals : stops.back().terminals);
    const bool opposed = geo::dot(wish, spreadOf(lattice, tipsOf(both, last ? 1 : 0).terminals)) < 0;
    if (&both == &strands.front() ? swapped : opposed) std::swap(both[0], both[1]);
    for (const int member : {0, 1}) {
      both[member].ends = {trees[member].newJoint(), trees[member].newJoint()};
      trees[member].add(both[member]);
    }
    const std::span<const Step> centre = BoardFabric::centreOf(both[0]);
    total.cost += costOf(field_.terrain(), unit_->coupling->traveller, centre) +
                  tollOf(field_.terrain(), *tariff_, centre);
    stops.push_back(tipsOf(both, 0));
    stops.push_back(tipsOf(both, 1));
  }
  stops.push_back(goal);
  for (std::size_t i = 0; i < stops.size(); i += 2) {
    const std::optional<Balance> links = linkBoth(stops[i], stops[i + 1], trees);
    if (!links) return {};
    total.cost += links->cost;
    total.lead += links->lead;
  }
  return total;
}

/// Links each net's ends, in whichever order is cheaper.
std::optional<BoardSearcher::Balance> BoardSearcher::linkBoth(const Ends& from, const Ends& to,
                                                              std::vector<Tree>& trees) {
  std::optional<Balance> cheapest;
  std::array<Path, 2> best;
  for (const int first : {0, 1}) {
    std::vector<int> linked;
    Balance balance;
    for (const int member : {first, 1 - first}) {
      Journey journey = journeyOf(member, trees);
      journey.margin =
          std::min(journey.margin, static_cast<int>(8 * field_.spacing() / field_.lattice().pitch()));
      Path path{.steps = search_.between(journey, from.terminals[member], to.terminals[member]),
                .ends = {from.joints[member], to.joints[member]}};
      if (path.steps.empty()) break;
      const Cost cost = costOf(field_.terrain(), journey.traveller, path.steps);
      balance.cost += linkWeight * cost + tollOf(field_.terrain(), *tariff_, path.steps);
      balance.lead += member == 0 ? cost : -cost;
      trees[member].add(std::move(path));
      linked.push_back(member);
    }
    const bool better = linked.size() == 2 && (!cheapest || balance.score() < cheapest->score());
    if (better) cheapest = balance;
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
