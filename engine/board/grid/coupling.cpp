#include "engine/board/grid/coupling.hpp"

#include <climits>
#include <tuple>

namespace tollway::lattice {
namespace {

/// A shorter leg is all fan-in, and a shorter stretch is not worth coming together for.
constexpr Coord shortestLeg = 3 * geo::millimetre;
constexpr Coord shortestStretch = geo::millimetre;
/// How far in front of a couple its centre line may start.
constexpr Coord gateReach = 3 * geo::millimetre;
constexpr Coord runUpSpacings = 3;

/// A pair pays this share of the usual price for its vias, before its precedence. Saving one by running apart
/// is a bad bargain.
constexpr double pairViaShare = 0.2;

struct Couple {
  std::array<int, 2> terminals;
  std::array<Point, 2> at;

  Point middle() const { return geo::midpoint(at[0], at[1]); }
};

Point middleOf(const Lattice& lattice, const Terminal& terminal) {
  return lattice.position(std::ranges::min(terminal.seeds, {}, &Seed::cost).site);
}

/// The closest two unmatched terminals make a couple, and so on.
std::vector<Couple> couplesOf(const Lattice& lattice, const Member& positive, const Member& negative) {
  std::vector<Couple> candidates;
  for (int p = 0; p < std::ssize(positive.terminals); ++p) {
    for (int n = 0; n < std::ssize(negative.terminals); ++n) {
      if (positive.terminals[p].seeds.empty() || negative.terminals[n].seeds.empty()) continue;
      candidates.push_back(
          {{p, n}, {middleOf(lattice, positive.terminals[p]), middleOf(lattice, negative.terminals[n])}});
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

Terminal terminalWith(std::vector<Seed> seeds) {
  Terminal terminal{.seeds = std::move(seeds)};
  terminal.settle();
  return terminal;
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
std::vector<Coupling::Gate> gatesOf(const Field& field, Profile track,
                                    const std::array<const Terminal*, 2>& pads, const Couple& couple) {
  const Lattice& lattice = field.lattice();
  std::vector<Coupling::Gate> gates{{}, {*pads[0]}, {*pads[1]}};
  std::vector<Seed> any = pads[0]->seeds;
  std::uint32_t layers = 0;
  for (const Seed& seed : any) layers |= 1U << seed.site.layer;
  for (const int way : {-1, 1}) {
    const Point across = geo::perpendicular(couple.at[1] - couple.at[0]) * way;
    const int heading = headingNearest(across);
    std::vector<Seed> fronts;
    for (int layer = 0; layer < lattice.layers(); ++layer) {
      for (Coord out = lattice.pitch(); (layers >> layer & 1) != 0 && out <= gateReach;
           out += lattice.pitch()) {
        const Site site = lattice.nearest(couple.middle() + geo::withLength(across, geo::real(out)), layer);
        if (field.terrain().at(track, site).owner != anyone) continue;
        fronts.push_back({site, field.costOfLength(2 * geo::real(out))});
        std::vector<Step> runUp{{site}};
        while (std::ssize(runUp) * lattice.pitch() <= runUpSpacings * field.spacing() &&
               field.terrain().admitsStep(track, anyone, runUp.back().site, heading)) {
          runUp.push_back({runUp.back().site.moved(heading), track});
        }
        if (runUp.size() > 1 && (layer == 0 || layer == lattice.layers() - 1))
          gates.push_back({terminalWith({{runUp.back().site}}), runUp});
        break;
      }
    }
    std::ranges::copy(fronts, std::back_inserter(any));
    if (!fronts.empty()) gates.push_back({terminalWith(std::move(fronts))});
  }
  gates.front().terminal = terminalWith(std::move(any));
  return gates;
}

/// The nodes where the strands leave the end of a centre line for the lattice, for sides 1 and -1 of
/// `heading`.
std::optional<std::array<Site, 2>> splayAt(const Field& field, const Unit& unit, Site end, int heading,
                                           int onward) {
  const pcb::Rules& rules = field.brief().rules();
  const pcb::Pair& pair = rules.board().pairs[unit.coupling->pair];
  const int layer = field.boardLayer(end.layer);
  const Profile single = field.outfits().ofNet(pair.positive).track;
  const Size& size = field.outfits().size(single);
  const Coord width = rules.pairWidth(pair, layer);
  const Coord apart = std::max(reachBetween(rules, size, pair.positive, size, pair.negative, layer),
                               width + rules.pairGap(pair, layer).preferred);
  const double step = geo::real(field.lattice().pitch()) * (heading % 2 == 1 ? std::sqrt(2.0) : 1);
  const int aside = static_cast<int>(std::ceil(geo::real(apart) / 2 / step));
  std::array<Site, 2> sites;
  for (const int i : {0, 1}) {
    sites[i] = end.moved(heading, onward).moved((heading + (i == 0 ? 2 : 6)) & 7, aside);
    if (!field.lattice().interior(sites[i]) || field.terrain().at(single, sites[i]).owner == nobody)
      return {};
  }
  if (geo::distance(field.lattice().position(sites[0]), field.lattice().position(sites[1])) <
      geo::real(apart))
    return {};
  return sites;
}

int headingAt(std::span<const Step> steps, std::size_t i) {
  return headingOf(steps[i].site.x - steps[i - 1].site.x, steps[i].site.y - steps[i - 1].site.y);
}

std::optional<std::array<Path, 2>> strandsOn(const Field& field, const Unit& unit,
                                             std::span<const Step> stretch) {
  // A strand on the inside of a corner is shorter than the centre line, so it cannot end right after one.
  const auto straightAt = [&](std::size_t i) { return headingAt(stretch, i) == headingAt(stretch, i + 1); };
  const auto least = static_cast<std::size_t>(shortestStretch / field.lattice().pitch()) + 3;
  std::optional<std::array<Site, 2>> start;
  std::optional<std::array<Site, 2>> finish;
  while (stretch.size() >= least && !start) {
    if (straightAt(1)) start = splayAt(field, unit, stretch.front().site, headingAt(stretch, 1), -1);
    if (!start) stretch = stretch.subspan(1);
  }
  while (stretch.size() >= least && !finish) {
    const std::size_t last = stretch.size() - 1;
    if (straightAt(last - 1)) finish = splayAt(field, unit, stretch.back().site, headingAt(stretch, last), 1);
    if (!finish) stretch = stretch.first(last);
  }
  if (!start || !finish) return {};
  std::array<Path, 2> strands;
  for (const int i : {0, 1}) {
    strands[i].side = i == 0 ? 1 : -1;
    strands[i].steps.push_back({(*start)[i]});
    strands[i].steps.insert(strands[i].steps.end(), stretch.begin(), stretch.end());
    strands[i].steps.push_back({(*finish)[i]});
  }
  return strands;
}

Coupling couplingOf(const Field& field, const Member& positive, const Member& negative) {
  const int pair = field.brief().rules().pairOf(positive.net);
  const PairOutfit& outfit = field.outfits().ofPair(pair);
  Coupling coupling{pair, outfit.track, field.travellerFor(field.brief().board().pairs[pair], outfit), {}};
  const std::vector<Couple> couples = couplesOf(field.lattice(), positive, negative);
  std::vector<std::tuple<double, int, int>> links;
  for (int a = 0; a < std::ssize(couples); ++a) {
    for (int b = 0; b < a; ++b)
      links.emplace_back(geo::distance(couples[a].middle(), couples[b].middle()), b, a);
  }
  std::ranges::sort(links);
  Partition joined(couples.size());
  for (const auto& [length, a, b] : links) {
    if (!joined.unite(a, b) || length < shortestLeg) continue;
    Coupling::Leg& leg = coupling.legs.emplace_back();
    for (const int end : {0, 1}) {
      const Couple& couple = couples[end == 0 ? a : b];
      leg.terminals[end] = couple.terminals;
      leg.gates[end] = gatesOf(
          field, outfit.track,
          {&positive.terminals[couple.terminals[0]], &negative.terminals[couple.terminals[1]]}, couple);
    }
  }
  return coupling;
}

}  // namespace

void couple(const Field& field, Unit& unit) {
  Coupling& coupling = unit.coupling.emplace(couplingOf(field, unit.members[0], unit.members[1]));
  for (Traveller* traveller : {&coupling.traveller, &unit.members[0].traveller, &unit.members[1].traveller}) {
    for (ViaOption& via : traveller->vias) via.cost = static_cast<int>(via.cost * pairViaShare);
  }
}

std::vector<std::array<Path, 2>> strandsAlong(const Field& field, const Unit& unit,
                                              std::span<const Step> centre, int trim) {
  std::vector<std::array<Path, 2>> strands;
  for (std::size_t first = 0; first + 1 < centre.size();) {
    std::size_t last = first;
    while (last + 1 < centre.size() && centre[last + 1].profile == unit.coupling->track) ++last;
    const int atVia = trim + static_cast<int>(field.spacing() / field.lattice().pitch());
    const bool fromVia = first > 0 && field.terrain().isVia(centre[first].profile);
    const bool toVia = last + 1 < centre.size() && field.terrain().isVia(centre[last + 1].profile);
    const std::size_t head = fromVia ? atVia : trim;
    const std::size_t tail = toVia ? atVia : trim;
    if (last - first > head + tail) {
      auto found = strandsOn(field, unit, centre.subspan(first + head, last - first + 1 - head - tail));
      if (found) strands.push_back(std::move(*found));
    }
    first = std::max(last, first + 1);
  }
  return strands;
}

}  // namespace tollway::lattice
