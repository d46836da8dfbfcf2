#include "engine/board/grid/coupling.hpp"

#include <tuple>

#include "engine/base/partition.hpp"

namespace tollway::pcb {
namespace {

/// A shorter leg is all fan-in, and a shorter stretch is not worth coming together for.
constexpr Coord shortestLeg = 3 * geo::millimetre;
constexpr Coord shortestStretch = geo::millimetre;
/// How far in front of a couple its centre line may start.
constexpr Coord launchReach = 3 * geo::millimetre;
constexpr Coord runUpSpacings = 3;

/// A pair pays this share of the usual price for its vias, before its precedence. At the full price it would
/// run apart to save one.
constexpr double pairViaShare = 0.2;

struct Couple {
  std::array<int, 2> terminals;
  std::array<Point, 2> at;

  Point middle() const { return geo::midpoint(at[0], at[1]); }
};

/// The closest two unmatched terminals make a couple, and so on.
std::vector<Couple> couplesOf(const BoardLattice& lattice, const MemberNet& positive,
                              const MemberNet& negative) {
  std::vector<Couple> candidates;
  for (int p = 0; p < std::ssize(positive.terminals); ++p) {
    for (int n = 0; n < std::ssize(negative.terminals); ++n) {
      if (positive.terminals[p].seeds.empty() || negative.terminals[n].seeds.empty()) continue;
      candidates.push_back({{p, n},
                            {lattice.position(positive.terminals[p].cheapestSite()),
                             lattice.position(negative.terminals[n].cheapestSite())}});
    }
  }
  std::ranges::stable_sort(candidates, {}, [](const Couple& c) { return geo::distance(c.at[0], c.at[1]); });
  std::vector<Couple> couples;
  for (const Couple& candidate : candidates) {
    const auto shares = [&](const Couple& c) {
      return c.terminals[0] == candidate.terminals[0] || c.terminals[1] == candidate.terminals[1];
    };
    if (std::ranges::none_of(couples, shares)) couples.push_back(candidate);
  }
  return couples;
}

int headingNearest(Point way) {
  const auto along = [&](int heading) {
    const Point step{headingX[heading], headingY[heading]};
    return static_cast<double>(geo::dot(way, step)) / geo::length(step);
  };
  return std::ranges::max(std::array{0, 1, 2, 3, 4, 5, 6, 7}, {}, along);
}

/// A centre line may start as one track in either pad, or at the first node on either side of the couple
/// where the pair fits. Setting out straight from there gives both nets the same length.
std::vector<Coupling::PairLaunch> launchesOf(const RoutingGrid& grid, WireTypeId track,
                                             const std::array<const BoardTerminal*, 2>& pads,
                                             const Couple& couple) {
  const BoardLattice& lattice = grid.lattice();
  std::vector<Coupling::PairLaunch> launches{{}, {*pads[0]}, {*pads[1]}};
  std::vector<Seed> any = pads[0]->seeds;
  GridLayerMask layers = 0;
  for (const Seed& seed : any) layers |= 1U << seed.site.layer;
  for (const int way : {-1, 1}) {
    const Point across = geo::perpendicular(couple.at[1] - couple.at[0]) * way;
    const int heading = headingNearest(across);
    std::vector<Seed> fronts;
    for (const GridLayer layer : lattice.layerIds()) {
      for (Coord out = lattice.pitch(); (layers >> layer & 1) != 0 && out <= launchReach;
           out += lattice.pitch()) {
        const GridSite site =
            lattice.nearest(couple.middle() + geo::withLength(across, geo::real(out)), layer);
        if (grid.blockages().ownerAt(track, site) != anyone) continue;
        fronts.push_back({site, grid.costOfLength(2 * geo::real(out))});
        std::vector<GridStep> runUp{{site}};
        while (std::ssize(runUp) * lattice.pitch() <= runUpSpacings * grid.spacing() &&
               grid.blockages().admitsStep(track, anyone, runUp.back().site, heading))
          runUp.push_back({runUp.back().site.moved(heading), track});
        if (runUp.size() > 1 && (layer == 0 || layer == lattice.layers() - 1))
          launches.push_back({BoardTerminal::of({{runUp.back().site}}), runUp});
        break;
      }
    }
    append(any, fronts);
    if (!fronts.empty()) launches.push_back({BoardTerminal::of(std::move(fronts))});
  }
  launches.front().terminal = BoardTerminal::of(std::move(any));
  return launches;
}

/// The nodes at which the strands rejoin the lattice at the end of a centre line, for sides 1 and -1 of
/// `heading`.
std::optional<std::array<GridSite, 2>> splayAt(const RoutingGrid& grid, const RoutingUnit& unit, GridSite end,
                                               int heading, int onward) {
  const Rules& rules = grid.rules();
  const Pair& pair = rules.board().pairs[unit.coupling->pair];
  const LayerId layer = grid.boardLayer(end.layer);
  const WireTypeId single = grid.wireTypes().ofNet(pair.positive).track;
  const WireType& wire = grid.wireTypes().at(single);
  const Coord width = rules.pairWidth(pair, layer);
  const Coord apart = std::max(reachBetween(rules, wire, pair.positive, wire, pair.negative, layer),
                               width + rules.pairGap(pair, layer).preferred);
  const double step = geo::real(grid.lattice().pitch()) * (heading % 2 == 1 ? std::sqrt(2.0) : 1);
  const int aside = static_cast<int>(std::ceil(geo::real(apart) / 2 / step));
  std::array<GridSite, 2> sites;
  for (const int i : {0, 1}) {
    sites[i] = end.moved(heading, onward).moved((heading + (i == 0 ? 2 : 6)) & 7, aside);
    if (!grid.lattice().interior(sites[i]) || grid.blockages().ownerAt(single, sites[i]) == nobody) return {};
  }
  if (geo::distance(grid.position(sites[0]), grid.position(sites[1])) < geo::real(apart)) return {};
  return sites;
}

int headingAt(std::span<const GridStep> steps, std::size_t i) {
  return headingOf(steps[i].site.x - steps[i - 1].site.x, steps[i].site.y - steps[i - 1].site.y);
}

std::optional<std::array<BoardPath, 2>> strandsOn(const RoutingGrid& grid, const RoutingUnit& unit,
                                                  std::span<const GridStep> stretch) {
  // A strand on the inside of a corner is shorter than the centre line, so it cannot end right after one.
  const auto straightAt = [&](std::size_t i) { return headingAt(stretch, i) == headingAt(stretch, i + 1); };
  const auto least = static_cast<std::size_t>(shortestStretch / grid.lattice().pitch()) + 3;
  std::optional<std::array<GridSite, 2>> start;
  std::optional<std::array<GridSite, 2>> finish;
  while (stretch.size() >= least && !start) {
    if (straightAt(1)) start = splayAt(grid, unit, stretch.front().site, headingAt(stretch, 1), -1);
    if (!start) stretch = stretch.subspan(1);
  }
  while (stretch.size() >= least && !finish) {
    const std::size_t last = stretch.size() - 1;
    if (straightAt(last - 1)) finish = splayAt(grid, unit, stretch.back().site, headingAt(stretch, last), 1);
    if (!finish) stretch = stretch.first(last);
  }
  if (!start || !finish) return {};
  std::array<BoardPath, 2> strands;
  for (const int i : {0, 1}) {
    strands[i].side = i == 0 ? 1 : -1;
    strands[i].steps.push_back({(*start)[i]});
    strands[i].steps.insert(strands[i].steps.end(), stretch.begin(), stretch.end());
    strands[i].steps.push_back({(*finish)[i]});
  }
  return strands;
}

Coupling couplingOf(const RoutingGrid& grid, const MemberNet& positive, const MemberNet& negative) {
  const int pair = grid.rules().pairOf(positive.net);
  const PairRules& netRules = grid.wireTypes().ofPair(pair);
  Coupling coupling{pair, netRules.track, grid.costModelFor(grid.board().pairs[pair], netRules), {}};
  const std::vector<Couple> couples = couplesOf(grid.lattice(), positive, negative);
  std::vector<std::tuple<double, int, int>> links;
  for (int a = 0; a < std::ssize(couples); ++a)
    for (int b = 0; b < a; ++b)
      links.emplace_back(geo::distance(couples[a].middle(), couples[b].middle()), b, a);
  std::ranges::sort(links);
  Partition joined(couples.size());
  for (const auto& [length, a, b] : links) {
    if (!joined.unite(a, b) || length < shortestLeg) continue;
    Coupling::Leg& leg = coupling.legs.emplace_back();
    for (const int end : {0, 1}) {
      const Couple& couple = couples[end == 0 ? a : b];
      leg.terminals[end] = couple.terminals;
      leg.launches[end] = launchesOf(
          grid, netRules.track,
          {&positive.terminals[couple.terminals[0]], &negative.terminals[couple.terminals[1]]}, couple);
    }
  }
  return coupling;
}

}  // namespace

void couple(const RoutingGrid& grid, RoutingUnit& unit) {
  Coupling& coupling = unit.coupling.emplace(couplingOf(grid, unit.members[0], unit.members[1]));
  for (BoardCostModel* costModel :
       {&coupling.costModel, &unit.members[0].costModel, &unit.members[1].costModel})
    for (ViaOption& via : costModel->vias) via.cost = static_cast<int>(via.cost * pairViaShare);
}

std::vector<std::array<BoardPath, 2>> strandsAlong(const RoutingGrid& grid, const RoutingUnit& unit,
                                                   std::span<const GridStep> centre, int trim) {
  std::vector<std::array<BoardPath, 2>> strands;
  for (std::size_t first = 0; first + 1 < centre.size();) {
    std::size_t last = first;
    while (last + 1 < centre.size() && centre[last + 1].wireType == unit.coupling->track) ++last;
    const int atVia = trim + grid.cellsIn(1);
    const bool fromVia = first > 0 && grid.blockages().isVia(centre[first].wireType);
    const bool toVia = last + 1 < centre.size() && grid.blockages().isVia(centre[last + 1].wireType);
    const std::size_t head = fromVia ? atVia : trim;
    const std::size_t tail = toVia ? atVia : trim;
    if (last - first > head + tail) {
      auto found = strandsOn(grid, unit, centre.subspan(first + head, last - first + 1 - head - tail));
      if (found) strands.push_back(std::move(*found));
    }
    first = std::max(last, first + 1);
  }
  return strands;
}

}  // namespace tollway::pcb
