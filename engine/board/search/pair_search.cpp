// The part of BoardSearcher that routes a differential pair. One search finds a centre line for a track as
// wide as both nets. Strands are laid on each side of it, and ordinary searches link them to the pads, and to
// each other where the pair changes layers. Those links also cross the nets over where the pads demand it.

#include "engine/board/grid/coupling.hpp"
#include "engine/board/search/board_searcher.hpp"

namespace tollway::lattice {
namespace {

/// The room left for the strands to part in, in half spacings. More is tried if less finds no links.
constexpr std::array partingRooms{1, 4, 10, 20};
/// A centre line cannot see which way round the pads are, nor how long the links will be. So a leg tries this
/// many, from gates drawn by lot: while conflicts are being resolved, and when only the cost is at stake.
constexpr int hastyTrials = 2;
constexpr int carefulTrials = 10;
/// How far a link may stray, in spacings.
constexpr int linkMargin = 8;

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

/// Pads that no leg leads to, such as the second couple of a USB-C socket, need room to join the links, so a
/// pair that has any tries leaving more. If pads are still shut in, the nets are routed apart.
std::vector<Tree> BoardSearcher::routePair() {
  Random random(request_->salt);
  Trial best;
  const auto complete = [&](const std::vector<Tree>& coupled) {
    for (const std::size_t first : {0, 1}) {
      std::vector<Tree> trees = coupled;
      for (const std::size_t member : {first, 1 - first})
        search_.connect(journeyOf(member, trees), trees[member]);
      if (const Cost price = priceOf(trees); price < best.price) best = {std::move(trees), price};
    }
  };
  const std::size_t lot = 1 + random.next() % (partingRooms.size() - 1);
  for (std::size_t room = 0; room < partingRooms.size(); ++room) {
    if (request_->scope == Scope::Blamed && room != 0 && room != lot) continue;
    std::vector<Tree> coupled = bareTrees();
    for (const Coupling::Leg& leg : unit_->coupling->legs) routeLeg(leg, room, random, coupled);
    if (room == 0 && coupled[0].open() + coupled[1].open() == 0) return coupled;
    complete(coupled);
    if (unit_->coupling->legs.empty()) return std::move(best.trees);
  }
  if (best.trees[0].open() + best.trees[1].open() > 0) complete(bareTrees());
  return std::move(best.trees);
}

void BoardSearcher::routeLeg(const Coupling::Leg& leg, std::size_t leastRoom, Random& random,
                             std::vector<Tree>& trees) {
  Trial best;
  std::array<std::size_t, 2> chosen{};
  std::vector<std::array<std::size_t, 3>> tried;
  const int trials = request_->scope == Scope::Blamed || leastRoom > 0 ? hastyTrials : carefulTrials;
  for (int trial = 0; trial < trials; ++trial) {
    // The two ends hardly affect each other, so each trial changes one.
    std::array<std::size_t, 2> gates = chosen;
    const std::size_t end = random.next() % 2;
    if (trial > 0) gates[end] = random.next() % leg.gates[end].size();
    const std::size_t room = std::max<std::size_t>(leastRoom, trial > 0 && random.next() % 4 == 0 ? 1 : 0);
    if (std::ranges::count(tried, std::array{gates[0], gates[1], room}) > 0) continue;
    tried.push_back({gates[0], gates[1], room});
    const Cost before = best.price;
    tryCentre(leg, centreBetween(leg.gates[0][gates[0]], leg.gates[1][gates[1]], trees), room, trees, best);
    if (best.price < before) chosen = gates;
  }
  if (!best.trees.empty()) trees = std::move(best.trees);
}

/// Empty if there is none, or if it would double back on a run-up.
std::vector<Step> BoardSearcher::centreBetween(const Coupling::Gate& from, const Coupling::Gate& to,
                                               const std::vector<Tree>& trees) {
  const Journey single = journeyOf(0, trees);
  const auto prepare = [&](const Window& window) {
    single.prepare(window);
    barEarlierLegs(trees);
  };
  const Journey journey{unit_->coupling->traveller, {}, *tariff_, single.margin, single.greed, prepare};
  // A leg may also start from a via that an earlier one has placed by the same pads.
  const auto withVias = [&](const Coupling::Gate& gate) {
    Terminal terminal = gate.terminal;
    const Window near = field_.lattice().grown(
        terminal.window, static_cast<int>(linkMargin * field_.spacing() / field_.lattice().pitch()));
    for (const Path& path : trees[0].paths()) {
      for (const Step& step : std::span(path.steps).subspan(1)) {
        if (!gate.runUp.empty() || !field_.terrain().isVia(step.profile) || !near.contains(step.site))
          continue;
        for (int layer = 0; layer < field_.lattice().layers(); ++layer)
          terminal.seeds.push_back({Site::at(step.site.x, step.site.y, layer)});
      }
    }
    terminal.settle();
    return terminal;
  };
  Path centre{.steps = search_.between(journey, withVias(from), withVias(to))};
  if (centre.steps.size() < 2) return {};
  for (const Coupling::Gate* gate : {&from, &to}) {
    if (const std::size_t count = gate->runUp.size(); count > 0) {
      const Site before = gate->runUp[count - 2].site;
      const Site at = centre.steps[0].site;
      const Site next = centre.steps[1].site;
      if ((at.x - before.x) * (next.x - at.x) + (at.y - before.y) * (next.y - at.y) < 0) return {};
      centre.steps.erase(centre.steps.begin());
      centre.steps.insert(centre.steps.begin(), gate->runUp.begin(), gate->runUp.end());
    }
    centre.reverse();
  }
  return std::move(centre.steps);
}

void BoardSearcher::tryCentre(const Coupling::Leg& leg, std::span<const Step> centre, std::size_t firstRoom,
                              const std::vector<Tree>& trees, Trial& best) {
  for (const int room : std::span(partingRooms).subspan(firstRoom)) {
    const int trim = static_cast<int>((room * field_.spacing() / field_.lattice().pitch() + 1) / 2);
    const std::vector<std::array<Path, 2>> strands = strandsAlong(field_, *unit_, centre, trim);
    if (strands.empty()) return;
    for (const bool swapped : {false, true}) {
      std::vector<Tree> trial = trees;
      if (!layStrands(leg, strands, swapped, best.price, trial)) continue;
      if (const Cost price = outlayOf(trial); price < best.price) best = {std::move(trial), price};
    }
    if (!best.trees.empty()) return;
  }
}

void BoardSearcher::barEarlierLegs(const std::vector<Tree>& trees) {
  const Profile wide = unit_->coupling->track;
  const auto bar = [&](Profile profile, int layer, std::span<const Point> corners) {
    for (int on = 0; on < field_.lattice().layers(); ++on) {
      const Coord reach =
          on == layer || field_.terrain().isVia(profile) ? field_.reach(profile, wide, on) : 0;
      if (reach > 0) castShadow(field_.terrain(), wide, on, corners, reach, barred_);
    }
  };
  for (const Tree& tree : trees) {
    for (const Path& path : tree.paths())
      fabric_.forEachPiece(path.side == 0 ? std::span(path.steps) : BoardFabric::centreOf(path), bar);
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

/// The first stretch has its nets the same way round as its pads, unless `swapped`. Each later one follows
/// the one before it, except the last, which follows the pads that it leads to. Gives up past `bound`.
bool BoardSearcher::layStrands(const Coupling::Leg& leg, std::vector<std::array<Path, 2>> strands,
                               bool swapped, Cost bound, std::vector<Tree>& trees) {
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
  const auto facingAway = [&](const std::array<Path, 2>& both) {
    return geo::dot(spreadOf(lattice, stops.front().terminals),
                    spreadOf(lattice, tipsOf(both, 0).terminals)) < 0;
  };
  for (std::array<Path, 2>& both : strands) {
    const bool last = &both == &strands.back();
    const Point wish = spreadOf(lattice, last ? goal.terminals : stops.back().terminals);
    const bool opposed = geo::dot(wish, spreadOf(lattice, tipsOf(both, last ? 1 : 0).terminals)) < 0;
    const bool first = &both == &strands.front();
    if (first ? facingAway(both) != swapped : opposed) std::swap(both[0], both[1]);
    for (const int member : {0, 1}) {
      both[member].ends = {trees[member].newJoint(), trees[member].newJoint()};
      trees[member].add(both[member]);
    }
    stops.push_back(tipsOf(both, 0));
    stops.push_back(tipsOf(both, 1));
  }
  stops.push_back(goal);
  for (std::size_t i = 0; i < stops.size(); i += 2) {
    if (!linkBoth(stops[i], stops[i + 1], bound, trees)) return false;
  }
  return true;
}

/// Links each net's ends, in whichever order is cheaper.
bool BoardSearcher::linkBoth(const Ends& from, const Ends& to, Cost bound, std::vector<Tree>& trees) {
  const Cost spent = outlayOf(trees);
  std::vector<Tree> best;
  for (const int first : {0, 1}) {
    std::vector<Tree> trial = trees;
    const auto link = [&](int member) {
      Journey journey = journeyOf(member, trial);
      journey.margin = std::min(journey.margin,
                                static_cast<int>(linkMargin * field_.spacing() / field_.lattice().pitch()));
      return search_.join(
          journey, trial[member],
          {{{from.joints[member], from.terminals[member]}, {to.joints[member], to.terminals[member]}}},
          bound - spent);
    };
    if (!link(first) || !link(1 - first)) continue;
    if (const Cost outlay = outlayOf(trial); outlay < bound) {
      bound = outlay;
      best = std::move(trial);
    }
  }
  if (best.empty()) return false;
  trees = std::move(best);
  return true;
}

}  // namespace tollway::lattice
