#include "engine/board/route/pass.hpp"

#include "engine/base/parallel.hpp"
#include "engine/board/optimise/pruning.hpp"
#include "engine/board/optimise/pull_tight.hpp"
#include "engine/board/route/feedback.hpp"
#include "engine/board/route/pass_problem.hpp"
#include "engine/board/route/plan.hpp"
#include "engine/board/route/route_geometry.hpp"
#include "engine/board/search/board_searcher.hpp"
#include "engine/methods/solve.hpp"
#include "engine/negotiate/minimax.hpp"
#include "engine/negotiate/users.hpp"

namespace tollway {
namespace {

using geo::Coord;

/// Once there is a legal routing to fall back on, vias are made this much dearer.
constexpr double lateViaWeight = 1.25;
/// Routes are nearly right with at most this share of the nets in conflict.
constexpr double nearlyShare = 0.03;
/// If agreeing has made the routes this much dearer, the coarsest lattice is cramped, and a finer one pays.
constexpr double crampedGrowth = 1.6;
/// For each reheating of all the nets, the pairs get so many by themselves.
constexpr int pairTurns = 3;
/// More overflow than this is not worth an exact look.
constexpr std::int64_t mostFalseOverflow = 8;

std::vector<pcb::BoardPrice> pricesOf(const lattice::Field& field, const Routing& routing) {
  std::vector<pcb::BoardPrice> prices;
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

/// Pairs get further turns by themselves. They have the most to gain, as their trials are drawn by lot.
void reheatAll(const lattice::BoardFabric& fabric, Routing& routing, Plan plan, int times, Monitor& monitor,
               Outcome& figures) {
  monitor.beginPhase("reheat");
  Negotiator negotiator(routing, monitor, plan.seed);
  std::vector<NetId> pairs = allNets(routing);
  std::erase_if(pairs, [&](NetId net) { return !fabric.unit(net).coupling; });
  for (int time = 0; time < times; ++time, ++plan.seed) {
    const Cost before = routing.cost();
    reheat(negotiator, plan, allNets(routing));
    const bool gained = routing.cost() < before;
    for (int turn = 0; turn < pairTurns && !pairs.empty(); ++turn) reheat(negotiator, plan, pairs);
    if (!gained) break;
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
                    std::vector<pcb::NeckDown>& narrowings) {
  const std::vector<pcb::Pad>& pads = rules.board().pads;
  const auto add = [&](geo::Point at, bool via, Coord wanted, Coord used) {
    const auto distance = [&](const pcb::Pad& pad) {
      return std::pair(pad.net != sketch.net, geo::distance(pad.at, at));
    };
    const auto pad = static_cast<int>(std::ranges::min_element(pads, {}, distance) - pads.begin());
    narrowings.push_back({sketch.net, pads.empty() ? pcb::none : pad, at, via, wanted, used});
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
  lattice::SearchedBoard fabric(brief, lessons.guide);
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
