#include "engine/flow/route_board_attempt.hpp"

#include <bit>

#include "engine/base/parallel.hpp"
#include "engine/fabric/lattice/pruning.hpp"
#include "engine/fabric/lattice/sketching.hpp"
#include "engine/fabric/lattice/tidy.hpp"
#include "engine/flow/board_plan.hpp"
#include "engine/flow/solve.hpp"
#include "engine/solve/reheat.hpp"
#include "engine/solve/users.hpp"

namespace tollway {
namespace {

using geo::Coord;

/// What a via is worth by default, in the commonest class's track spacings.
constexpr double viaSpacings = 100;
/// Once there is a legal routing to fall back on, vias are made this much dearer.
constexpr double lateViaWeight = 1.25;
/// A first attempt takes layers until the wiring would cover this share of them.
constexpr double easyCover = 0.05;
/// How far a jam reaches around a conflict, in track spacings.
constexpr Coord jamReach = 8;
/// Routes are nearly right with at most this share of the nets in conflict.
constexpr double nearlyShare = 0.03;
constexpr int pairTurns = 3;
/// If agreeing has made the routes this much dearer, the coarsest lattice is cramped, and a finer one pays.
constexpr double crampedGrowth = 1.6;
/// More overflow than this is not worth an exact look.
constexpr std::int64_t mostFalseOverflow = 8;

Coord spacingOf(const pcb::Rules& rules, int net) {
  return rules.trackWidth(net, 0).preferred + rules.trackClearance(net, net, 0);
}

Coord medianSpacing(const pcb::Rules& rules, const std::vector<int>& nets) {
  std::vector<Coord> spacings;
  for (const int net : nets) spacings.push_back(spacingOf(rules, net));
  std::ranges::sort(spacings);
  return spacings[spacings.size() / 2];
}

/// A search costs as much on a layer that it does not need, and some boards declare far more than they use.
pcb::LayerMask layersToStartWith(const BoardJob& job, const pcb::Rules& rules, const std::vector<int>& nets) {
  const pcb::Board& board = job.board;
  const std::vector<std::vector<int>> padsOfNet = pcb::padsByNet(board);
  double covered = 0;
  for (const int net : nets) {
    geo::Box box;
    for (const int pad : padsOfNet[net]) box.include(board.pads[pad].at);
    if (box.empty()) continue;
    const double detours = std::max(1.0, 0.5 * std::sqrt(static_cast<double>(padsOfNet[net].size())));
    covered += geo::real(box.width() + box.height()) * detours * geo::real(spacingOf(rules, net));
  }
  const geo::Box bounds = pcb::boundsOf(board);
  const double wanted =
      covered / (easyCover * geo::real(bounds.width() + 1) * geo::real(bounds.height() + 1));
  pcb::LayerMask taken = job.layers & (pcb::layerBit(0) | pcb::layerBit(board.layerCount() - 1));
  for (const pcb::Zone& zone : board.zones) taken |= job.layers & zone.layers;
  for (int layer = 0; layer < board.layerCount() && std::popcount(taken) < std::max(wanted, 4.0); ++layer) {
    taken |= job.layers & pcb::layerBit(layer);
  }
  return taken;
}

std::vector<int> pairsToCouple(const BoardJob& job, const pcb::Wiring& fixed, const std::vector<int>& nets,
                               const Lessons& lessons) {
  std::vector<int> pairs;
  const auto free = [&](int net) {
    return std::ranges::binary_search(nets, net) &&
           std::ranges::count(fixed.tracks, net, &pcb::Track::net) == 0;
  };
  for (int index = 0; job.settings.board.pairs && index < std::ssize(job.board.pairs); ++index) {
    const pcb::Pair& pair = job.board.pairs[index];
    if (!lessons.apart[index] && free(pair.positive) && free(pair.negative)) pairs.push_back(index);
  }
  return pairs;
}

lattice::Brief briefFor(const BoardJob& job, const Approach& approach, const pcb::Obstacles& obstacles,
                        const pcb::Wiring& fixed, const std::vector<int>& nets, const Lessons& lessons) {
  const BoardSettings& settings = job.settings.board;
  const pcb::Rules& rules = obstacles.rules();
  return {.obstacles = &obstacles,
          .fixed = &fixed,
          .nets = nets,
          .pairs = pairsToCouple(job, fixed, nets, lessons),
          .trackLayers = approach.allLayers ? job.layers : layersToStartWith(job, rules, nets),
          .directions = job.directions,
          .orderly = approach.orderly,
          .fineness = approach.fineness,
          .pitch = fromMillimetres(settings.pitch.value_or(0)),
          .viaCost = job.settings.viaCost ? fromMillimetres(*job.settings.viaCost)
                                          : geo::nearest(viaSpacings * geo::real(medianSpacing(rules, nets))),
          .planeCost = settings.planeCost,
          .minWidth = fromMillimetres(settings.minWidth),
          .minDrill = fromMillimetres(settings.minDrill),
          .minRing = fromMillimetres(settings.minRing),
          .shrinking = approach.shrinking,
          .jams = lessons.jams,
          .walledIn = lessons.walledIn};
}

std::vector<ResourceId> conflictsOf(const Routing& routing, NetId net) {
  std::vector<Use> uses;
  routing.fabric().uses(net, routing.route(net), uses);
  std::vector<ResourceId> places;
  for (const Use& use : uses) {
    if (routing.ledger().overflow(use.resource) > 0) places.push_back(use.resource);
  }
  return places;
}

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

std::vector<pcb::PricedPlace> pricesOf(const lattice::Field& field, const Routing& routing) {
  std::vector<pcb::PricedPlace> prices;
  for (const ResourceId place : routing.ledger().active()) {
    const double price = static_cast<double>(routing.ledger().price(place)) / routing.facts().costPerLength;
    const lattice::Site site = field.terrain().siteOf(idx(place));
    if (price > 0)
      prices.push_back(
          {field.lattice().position(site), field.boardLayer(site.layer), static_cast<float>(price)});
  }
  return prices;
}

/// Preferred directions of our own choosing only help nets to agree. Once they have, length and vias alone
/// count.
void dropOrder(const BoardJob& job, lattice::Brief& brief, lattice::BoardFabric& fabric, Routing& routing) {
  brief.orderly = false;
  if (!job.settings.viaCost) brief.viaCost = geo::nearest(lateViaWeight * geo::real(brief.viaCost));
  fabric.recost();
  for (const NetId net : allNets(routing)) {
    Route route = fabric.routeOf(net, fabric.treesOf(net, routing.route(net)));
    routing.exchange(net, route);
  }
}

/// Notes the pads that are not joined to most of their net.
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
      lessons.walledIn.push_back(member.net);
      for (std::size_t terminal = 0; terminal < component.size(); ++terminal) {
        if (2 * std::ranges::count(component, component[terminal]) > std::ssize(component)) continue;
        for (const int pad : member.groups[terminal]->pads) {
          const geo::Box box = geo::boundsOf(board.pads[pad].copper.front().shape);
          lessons.jams.push_back(box.grown(jamReach * spacingOf(fabric.field().brief().rules(), member.net)));
        }
      }
    }
  }
}

/// Pairs get further turns by themselves. They have the most to gain, as their trials are drawn by lot.
void reheatAll(const lattice::BoardFabric& fabric, Routing& routing, Plan plan, int times, Monitor& monitor,
               Outcome& figures) {
  monitor.beginPhase("reheat");
  Negotiator negotiator(routing, monitor, plan.seed);
  std::vector<NetId> pairs = allNets(routing);
  std::erase_if(pairs, [&](NetId net) { return !fabric.unit(net).coupling; });
  for (int time = 0; time < times; ++time, ++plan.seed) {
    reheat(negotiator, plan, allNets(routing));
    for (int turn = 0; turn < pairTurns && !pairs.empty(); ++turn) reheat(negotiator, plan, pairs);
  }
  figures.counters["nodes_searched"] += static_cast<double>(negotiator.work());
}

std::vector<lattice::Sketch> sketchesOf(const lattice::BoardFabric& fabric, const Routing& routing) {
  std::vector<std::vector<lattice::Sketch>> byUnit(routing.netCount());
  parallelFor(byUnit.size(), [&](std::size_t index) {
    const NetId net{static_cast<std::uint32_t>(index)};
    byUnit[index] = lattice::sketchesOf(fabric, net, routing.route(net));
  });
  std::vector<lattice::Sketch> sketches;
  for (std::vector<lattice::Sketch>& some : byUnit) std::ranges::move(some, std::back_inserter(sketches));
  return sketches;
}

/// Shadows err on the safe side, so a little overflow may be no violation at all.
bool isLegal(const lattice::BoardFabric& fabric, const Routing& routing, const pcb::Obstacles& fixed) {
  const std::int64_t overflow = routing.ledger().totalOverflow();
  if (overflow == 0 || overflow > mostFalseOverflow) return overflow == 0;
  pcb::Obstacles obstacles = fixed;
  std::vector<lattice::Sketch> sketches = sketchesOf(fabric, routing);
  for (const lattice::Sketch& sketch : sketches) lattice::addTo(obstacles, sketch);
  return lattice::dropMisfits(sketches, obstacles) == 0;
}

void listNarrowings(const pcb::Rules& rules, const lattice::Sketch& sketch,
                    std::vector<pcb::Narrowing>& narrowings) {
  const std::vector<pcb::Pad>& pads = rules.board().pads;
  const auto add = [&](geo::Point at, bool via, Coord wanted, Coord used) {
    const auto distance = [&](const pcb::Pad& pad) {
      return std::pair(pad.net != sketch.net, geo::distance(pad.at, at));
    };
    const auto pad = static_cast<int>(std::ranges::min_element(pads, {}, distance) - pads.begin());
    narrowings.push_back({sketch.net, pads.empty() ? pcb::kNone : pad, at, via, wanted, used});
  };
  for (const lattice::Trace& trace : sketch.traces) {
    if (trace.width < trace.wanted) add(trace.corners.front(), false, trace.wanted, trace.width);
  }
  const std::vector<pcb::ViaType> allowed = rules.viaTypes(sketch.net);
  for (const lattice::Knot& knot : sketch.knots) {
    for (const pcb::ViaType& type : knot.vias) {
      if (std::ranges::count(allowed, type) == 0) add(knot.at, true, allowed.front().diameter, type.diameter);
    }
  }
}

/// Redraws the sketches, and keeps of them what is legal and needed. Returns false if anything else was lost.
bool drawUp(const BoardJob& job, const lattice::Field& field, pcb::Obstacles& obstacles,
            std::vector<lattice::Sketch> sketches, Monitor& monitor, Attempt& attempt) {
  const pcb::Rules& rules = obstacles.rules();
  for (const lattice::Sketch& sketch : sketches) lattice::addTo(obstacles, sketch);
  if (job.settings.board.tidy) lattice::tidy(sketches, obstacles, field.spacing(), monitor);
  bool whole = lattice::dropMisfits(sketches, obstacles) == 0;
  monitor.beginPhase("pour");
  // Routes that were sought between fills have nothing to leave to them.
  if (field.brief().fixed->fills.empty()) lattice::leaveToPours(sketches, rules, *field.brief().fixed);
  pcb::Wiring& wiring = attempt.wiring.emplace();
  for (lattice::Sketch& sketch : sketches) {
    const pcb::LayerMask allowed = job.layers & rules.trackLayers(sketch.net);
    const auto forbidden = [&](const lattice::Trace& trace) { return !pcb::hasLayer(allowed, trace.layer); };
    whole = std::erase_if(sketch.traces, forbidden) == 0 && whole;
    sketch.addTo(wiring);
    listNarrowings(rules, sketch, attempt.narrowings);
  }
  return whole;
}

/// Gives nothing if it finds pads walled in, the first time that it does.
std::optional<Attempt> attemptOnce(const BoardJob& job, const Approach& approach, const pcb::Wiring& fixed,
                                   const std::vector<int>& nets, Lessons& lessons, Monitor& monitor,
                                   Outcome& figures) {
  monitor.beginPhase("lattice");
  const pcb::Rules rules(job.board, job.caution(approach.ample));
  pcb::Obstacles obstacles(rules, fixed);
  lattice::Brief brief = briefFor(job, approach, obstacles, fixed, nets, lessons);
  lattice::BoardFabric fabric(brief, lessons.guide);
  Routing routing(fabric);
  Plan plan = boardPlan(job.settings, approach, nets.size(), !lessons.guide.tracks.empty());
  plan.seed += static_cast<std::uint64_t>(figures.counters["attempts"]);
  const auto run = [&](std::vector<std::string> phases) {
    Plan part = plan;
    part.phases = std::move(phases);
    runPhases(routing, part, job.settings, monitor, figures);
  };
  run({"initial"});
  // No negotiation reaches a pad that is walled in, but necks may.
  if (routing.open() > 0 && lessons.walledIn.empty() && !monitor.stopped()) {
    noteWalledIn(fabric, routing, lessons);
    return {};
  }
  const auto firstCost = static_cast<double>(routing.cost());
  double steps = 1;
  for (const Route& route : routing.routes()) steps += static_cast<double>(route.steps.size());
  if (plan.minimax.work == 0) plan.minimax.work = approach.work / steps;
  // Polishing comes apart from the rest, since it is wasted on routes that the next approach will change.
  const bool polishes = plan.phases.back() == "polish";
  run({plan.phases.begin(), plan.phases.end() - (polishes ? 1 : 0)});
  figures.counters["attempts"] += 1;
  Attempt attempt{.prices = pricesOf(fabric.field(), routing)};
  bool legal = false;
  // Returns whether these routes are to be finished.
  const auto assess = [&] {
    legal = isLegal(fabric, routing, obstacles);
    // The coarsest lattice may miss a way that a finer one has.
    attempt.agreed = legal && (routing.open() == 0 || approach.fineness > 1);
    attempt.conflicts = legal ? 0 : netsInConflict(routing);
    return attempt.agreed || approach.last ||
           (attempt.conflicts < approach.toBeat && (approach.fineness > 1 || monitor.stopped()));
  };
  const bool finishing = assess();
  if (attempt.agreed && approach.fineness == 1 && approach.reheats > 0) {
    attempt.provisional = static_cast<double>(routing.cost()) > crampedGrowth * firstCost;
    attempt.agreed = !attempt.provisional;
  }
  // Routes that are nearly right may yet be mended, and are then the result.
  const bool nearly = finishing && !attempt.provisional &&
                      attempt.conflicts <= std::max(2.0, nearlyShare * static_cast<double>(nets.size()));
  if (polishes && (nearly || approach.last) && !monitor.stopped()) {
    dropOrder(job, brief, fabric, routing);
    if (attempt.agreed && approach.reheats > 0)
      reheatAll(fabric, routing, reheatPlan(plan, approach), approach.reheats, monitor, figures);
    run({"polish"});
    assess();
  }
  if (!attempt.agreed) {
    noteConflicts(fabric, routing, lessons);
    lessons.guide = {};
    for (const lattice::Sketch& sketch : sketchesOf(fabric, routing)) sketch.addTo(lessons.guide);
  }
  if (!finishing) return attempt;

  monitor.beginPhase("tidy");
  const bool whole = drawUp(job, fabric.field(), obstacles, sketchesOf(fabric, routing), monitor, attempt);
  attempt.settled = whole && legal && routing.open() == 0 && !monitor.stopped();
  return attempt;
}

}  // namespace

Attempt attemptBoard(const BoardJob& job, const Approach& approach, const pcb::Wiring& fixed,
                     const std::vector<int>& nets, Lessons& lessons, Monitor& monitor, Outcome& figures) {
  while (true) {
    if (std::optional<Attempt> attempt = attemptOnce(job, approach, fixed, nets, lessons, monitor, figures))
      return std::move(*attempt);
  }
}

}  // namespace tollway
