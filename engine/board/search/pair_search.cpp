// The part of BoardSearcher that routes a differential pair. One search finds a centre line for a track as
// wide as both nets. Strands are laid on each side of it, and ordinary searches link them to the pads, and to
// each other where the pair changes layers. Those links also cross the nets over where the pads demand it.

#include "engine/board/grid/coupling.hpp"
#include "engine/board/search/board_searcher.hpp"

namespace tollway::pcb {
namespace {

/// The room left for the strands to part in, in half spacings. More is tried if less finds no links.
constexpr std::array partingRooms{1, 4, 10, 20};
/// A centre line cannot see which way round the pads are, nor how long the links will be. So a leg tries this
/// many, from random launches: while conflicts are being resolved, and more once that stalls; when it only
/// leaves more room; and when only the cost is at stake.
constexpr int negotiationTrials = 1;
constexpr int roomierTrials = 2;
constexpr int polishTrials = 5;
/// How far a link may stray, in spacings.
constexpr int linkMargin = 6;

/// From the first terminal to the second.
Point spreadOf(const BoardLattice& lattice, const std::array<BoardTerminal, 2>& terminals) {
  return lattice.position(terminals[1].cheapestSite()) - lattice.position(terminals[0].cheapestSite());
}

}  // namespace

/// Pads that no leg leads to, such as the second couple of a USB-C socket, need room to join the links, so a
/// pair that has any tries leaving more. If pads are still shut in, the nets are routed apart.
std::vector<BoardTree> BoardSearcher::routePair(Cost bound) {
  Random random(request_->salt);
  PairTrial best{.price = bound};
  const auto complete = [&](const std::vector<BoardTree>& coupled) {
    for (const std::size_t first : {0, 1}) {
      std::vector<BoardTree> trees = coupled;
      for (const std::size_t member : {first, 1 - first})
        search_.connect(contextOf(member, trees), trees[member]);
      if (const Cost price = priceOf(trees); price < best.price) best = {std::move(trees), price};
    }
  };
  const std::size_t randomRoom = 1 + random.next() % (partingRooms.size() - 1);
  for (std::size_t room = 0; room < partingRooms.size(); ++room) {
    if (request_->scope == Scope::Blamed && room != 0 && room != randomRoom) continue;
    std::vector<BoardTree> coupled = bareTrees();
    const auto isAffordable = [&](const Coupling::Leg& leg) {
      return routeLeg(leg, room, bound, random, coupled);
    };
    if (!std::ranges::all_of(unit_->coupling->legs, isAffordable)) break;
    if (room == 0 && coupled[0].open() + coupled[1].open() == 0) return coupled;
    complete(coupled);
    if (unit_->coupling->legs.empty()) return std::move(best.trees);
  }
  if (!best.trees.empty() && best.trees[0].open() + best.trees[1].open() > 0) complete(bareTrees());
  return std::move(best.trees);
}

/// Returns false if the leg would take the pair's price past `bound`.
bool BoardSearcher::routeLeg(const Coupling::Leg& leg, std::size_t minRoom, Cost bound, Random& random,
                             std::vector<BoardTree>& trees) {
  PairTrial best{.price = bound};
  std::array<std::size_t, 2> chosen{};
  std::vector<std::array<std::size_t, 3>> tried;
  const int trials = request_->scope == Scope::Blamed ? negotiationTrials + request_->depth
                     : minRoom > 0                    ? roomierTrials
                                                      : polishTrials;
  for (int trial = 0; trial < trials; ++trial) {
    // The two ends hardly affect each other, so each trial changes one.
    std::array<std::size_t, 2> launches = chosen;
    const std::size_t end = random.next() % 2;
    if (trial > 0) launches[end] = random.next() % leg.launches[end].size();
    const std::size_t room = std::max<std::size_t>(minRoom, trial > 0 && random.next() % 4 == 0 ? 1 : 0);
    if (std::ranges::count(tried, std::array{launches[0], launches[1], room}) > 0) continue;
    tried.push_back({launches[0], launches[1], room});
    const Cost before = best.price;
    tryCentre(leg, centreBetween(leg.launches[0][launches[0]], leg.launches[1][launches[1]], trees), room,
              trees, best);
    if (best.price < before) chosen = launches;
  }
  if (best.trees.empty()) return bound == infiniteCost || !best.hadStrands;
  trees = std::move(best.trees);
  return true;
}

/// Empty if there is none, or if it would double back on a run-up.
std::vector<GridStep> BoardSearcher::centreBetween(const Coupling::PairLaunch& from,
                                                   const Coupling::PairLaunch& to,
                                                   const std::vector<BoardTree>& trees) {
  const SearchContext single = contextOf(0, trees);
  const auto prepare = [&](const Window& window) {
    single.prepare(window);
    barEarlierLegs(trees);
  };
  const SearchContext context{unit_->coupling->costModel, {},     *congestion_, single.margin,
                              single.astarWeight,         prepare};
  // A leg may also start from a via that an earlier one has placed by the same pads.
  const auto withVias = [&](const Coupling::PairLaunch& launch) {
    std::vector<Seed> seeds = launch.terminal.seeds;
    const Window near = grid_.lattice().grown(launch.terminal.window, grid_.cellsIn(linkMargin));
    for (const BoardPath& path : trees[0].paths()) {
      for (const GridStep& step : std::span(path.steps).subspan(1)) {
        if (!launch.runUp.empty() || !grid_.blockages().isVia(step.wireType) || !near.contains(step.site))
          continue;
        for (const GridLayer layer : grid_.lattice().layerIds())
          seeds.push_back({GridSite::at(step.site.x, step.site.y, layer)});
      }
    }
    return BoardTerminal::of(std::move(seeds));
  };
  BoardPath centre{.steps = search_.between(context, withVias(from), withVias(to))};
  if (centre.steps.size() < 2) return {};
  for (const Coupling::PairLaunch* launch : {&from, &to}) {
    if (const std::size_t count = launch->runUp.size(); count > 0) {
      const GridSite before = launch->runUp[count - 2].site;
      const GridSite at = centre.steps[0].site;
      const GridSite next = centre.steps[1].site;
      if ((at.x - before.x) * (next.x - at.x) + (at.y - before.y) * (next.y - at.y) < 0) return {};
      centre.steps.erase(centre.steps.begin());
      centre.steps.insert(centre.steps.begin(), launch->runUp.begin(), launch->runUp.end());
    }
    centre.reverse();
  }
  return std::move(centre.steps);
}

void BoardSearcher::tryCentre(const Coupling::Leg& leg, std::span<const GridStep> centre,
                              std::size_t firstRoom, const std::vector<BoardTree>& trees, PairTrial& best) {
  for (const int room : std::span(partingRooms).subspan(firstRoom)) {
    const int trim = (grid_.cellsIn(room) + 1) / 2;
    const std::vector<std::array<BoardPath, 2>> strands = strandsAlong(grid_, *unit_, centre, trim);
    if (strands.empty()) return;
    best.hadStrands = true;
    for (const bool swapped : {false, true}) {
      std::vector<BoardTree> trial = trees;
      if (!layStrands(leg, strands, swapped, best.price, trial)) continue;
      if (const Cost price = costWithTolls(trial); price < best.price) best = {std::move(trial), price};
    }
    if (best.price < infiniteCost) return;
  }
}

void BoardSearcher::barEarlierLegs(const std::vector<BoardTree>& trees) {
  const WireTypeId wide = unit_->coupling->track;
  const auto bar = [&](WireTypeId wireType, GridLayer layer, std::span<const Point> corners) {
    for (const GridLayer on : grid_.lattice().layerIds()) {
      const Coord reach =
          on == layer || grid_.blockages().isVia(wireType) ? grid_.reach(wireType, wide, on) : 0;
      if (reach > 0) castShadow(grid_.blockages(), wide, on, corners, reach, barred_);
    }
  };
  for (const BoardTree& tree : trees)
    for (const BoardPath& path : tree.paths())
      fabric_.forEachPiece(path.side == 0 ? std::span(path.steps) : BoardFabric::centreOf(path), bar);
}

/// A link that ran back along its own strand would leave the rest of that strand as a stub.
void BoardSearcher::barOwnStrands(const MemberNet& member, const BoardTree& tree) {
  const auto free = static_cast<std::size_t>(grid_.cellsIn(1)) + 1;
  for (const BoardPath& path : tree.paths()) {
    if (path.side == 0 || path.steps.size() < 2 * free + 4) continue;
    const std::span<const GridStep> middle =
        BoardFabric::centreOf(path).subspan(free, path.steps.size() - 2 * free - 2);
    fabric_.forEachPiece(middle, [&](WireTypeId, GridLayer layer, std::span<const Point> corners) {
      for (const TrackOption& track : member.costModel.tracks) {
        castShadow(grid_.blockages(), track.wireType, layer, corners, grid_.spacing() * 3 / 2, barred_);
      }
    });
  }
}

/// The first stretch has its nets the same way round as its pads, unless `swapped`. Each later one follows
/// the one before it, except the last, which follows the pads that it leads to. Gives up if the cost passes
/// `bound`.
bool BoardSearcher::layStrands(const Coupling::Leg& leg, std::vector<std::array<BoardPath, 2>> strands,
                               bool swapped, Cost bound, std::vector<BoardTree>& trees) {
  const BoardLattice& lattice = grid_.lattice();
  const auto padsAt = [&](int end) {
    const std::array<int, 2>& joints = leg.terminals[end];
    return PairEnds{joints, {unit_->members[0].terminals[joints[0]], unit_->members[1].terminals[joints[1]]}};
  };
  const auto tipsOf = [](const std::array<BoardPath, 2>& both, int end) {
    const auto tip = [&](const BoardPath& path) { return BoardTerminal::of({{path.siteAt(end)}}); };
    return PairEnds{{both[0].ends[end], both[1].ends[end]}, {tip(both[0]), tip(both[1])}};
  };
  std::vector<PairEnds> stops{padsAt(0)};
  const PairEnds goal = padsAt(1);
  const auto facingAway = [&](const std::array<BoardPath, 2>& both) {
    return geo::dot(spreadOf(lattice, stops.front().terminals),
                    spreadOf(lattice, tipsOf(both, 0).terminals)) < 0;
  };
  for (std::array<BoardPath, 2>& both : strands) {
    const bool last = &both == &strands.back();
    const Point wantedSpread = spreadOf(lattice, last ? goal.terminals : stops.back().terminals);
    const bool opposed = geo::dot(wantedSpread, spreadOf(lattice, tipsOf(both, last ? 1 : 0).terminals)) < 0;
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
  for (std::size_t i = 0; i < stops.size(); i += 2)
    if (!linkBoth(stops[i], stops[i + 1], bound, trees)) return false;
  return true;
}

/// Links each net's ends, in whichever order is cheaper.
bool BoardSearcher::linkBoth(const PairEnds& from, const PairEnds& to, Cost bound,
                             std::vector<BoardTree>& trees) {
  const Cost spent = costWithTolls(trees);
  std::vector<BoardTree> best;
  for (const int first : {0, 1}) {
    std::vector<BoardTree> trial = trees;
    const auto link = [&](int member) {
      SearchContext context = contextOf(member, trial);
      context.margin = std::min(context.margin, grid_.cellsIn(linkMargin));
      return search_.join(
          context, trial[member],
          {{{from.joints[member], from.terminals[member]}, {to.joints[member], to.terminals[member]}}},
          bound - spent);
    };
    if (!link(first) || !link(1 - first)) continue;
    if (const Cost total = costWithTolls(trial); total < bound) {
      bound = total;
      best = std::move(trial);
    }
  }
  if (best.empty()) return false;
  trees = std::move(best);
  return true;
}

}  // namespace tollway::pcb
