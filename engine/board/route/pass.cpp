#include "engine/board/route/pass.hpp"

#include "engine/board/optimise/neck_downs.hpp"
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

namespace tollway::pcb {
namespace {

/// Once there is a legal routing to fall back on, vias cost this many times as much.
constexpr double lateViaWeight = 1.25;
/// Routes are nearly right with at most this share of the nets in conflict.
constexpr double nearlyShare = 0.03;
/// If negotiation has multiplied the cost by this much, the coarsest grid is cramped, and a finer one pays.
constexpr double crampedGrowth = 1.6;
/// For each reheating of all the nets, the pairs get so many by themselves.
constexpr int pairTurns = 3;
/// More overflow than this is not worth an exact look.
constexpr std::int64_t maxFalseOverflow = 8;

std::vector<BoardPrice> pricesOf(const RoutingGrid& grid, const Routing& routing) {
  std::vector<BoardPrice> prices;
  for (const ResourceId place : routing.ledger().active()) {
    const double price = static_cast<double>(routing.ledger().price(place)) / routing.facts().costPerLength;
    const GridSite site = grid.blockages().siteOf(idx(place));
    if (price > 0)
      prices.push_back({grid.position(site), grid.boardLayer(site.layer), static_cast<float>(price)});
  }
  return prices;
}

/// Alternating directions only help negotiation to converge. Once it has, length and vias alone
/// count.
void dropAlternatingDirections(const BoardJob& job, RoutingProblem& problem, BoardFabric& fabric,
                               Routing& routing) {
  problem.alternateDirections = false;
  if (!job.settings.viaCost) problem.viaCost = geo::nearest(lateViaWeight * geo::real(problem.viaCost));
  fabric.recost();
  for (const NetId net : allNets(routing)) {
    Route route = fabric.routeOf(net, fabric.treesOf(net, routing.route(net)));
    routing.exchange(net, route);
  }
}

/// Pairs get further turns by themselves. They have the most to gain, as their trials are random.
void reheatAll(const BoardFabric& fabric, Routing& routing, Plan plan, int times, Monitor& monitor,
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

/// Shadows err on the safe side, so a little overflow may be no violation at all.
bool isLegal(const BoardFabric& fabric, const Routing& routing, const Obstacles& fixed) {
  const std::int64_t overflow = routing.ledger().totalOverflow();
  if (overflow == 0 || overflow > maxFalseOverflow) return overflow == 0;
  Obstacles obstacles = fixed;
  std::vector<NetGeometry> geometries = geometriesOf(fabric, routing);
  for (const NetGeometry& geometry : geometries) addTo(obstacles, geometry);
  return dropIllegal(geometries, obstacles) == 0;
}

void listNeckDowns(const Rules& rules, const NetGeometry& geometry, std::vector<NeckDown>& neckDowns) {
  const std::vector<Pad>& pads = rules.board().pads;
  const auto add = [&](Point at, bool via, Coord wanted, Coord used) {
    const auto distance = [&](const Pad& pad) {
      return std::pair(pad.net != geometry.net, geo::distance(pad.at, at));
    };
    const PadId pad = static_cast<int>(std::ranges::min_element(pads, {}, distance) - pads.begin());
    neckDowns.push_back({geometry.net, pads.empty() ? noPad : pad, at, via, wanted, used});
  };
  for (const Trace& trace : geometry.traces)
    if (trace.width < trace.wanted) add(trace.corners.front(), false, trace.wanted, trace.width);
  const std::vector<ViaType> allowed = rules.viaTypes(geometry.net, 0);
  for (const Junction& junction : geometry.junctions) {
    for (const ViaType& type : junction.vias)
      if (!allowed.empty() && std::ranges::count(allowed, type) == 0 &&
          type.diameter < allowed.front().diameter)
        add(junction.at, true, allowed.front().diameter, type.diameter);
  }
}

/// Pulls the routes tight, and keeps what is legal and needed. Returns false if anything else was lost.
bool finishGeometry(const BoardJob& job, const RoutingGrid& grid, Obstacles& obstacles,
                    std::vector<NetGeometry> geometries, Monitor& monitor, BoardPassResult& result) {
  const Rules& rules = obstacles.rules();
  for (const NetGeometry& geometry : geometries) addTo(obstacles, geometry);
  if (job.settings.board.tidy) pullTight(geometries, obstacles, grid.spacing(), monitor);
  result.dropped = dropIllegal(geometries, obstacles);
  bool whole = result.dropped == 0;
  shortenNeckDowns(geometries, obstacles);

  monitor.beginPhase("pour");
  // A repair treats the fills as copper already, so none of its tracks is redundant.
  if (grid.problem().fixed->fills.empty()) pruneToPours(geometries, rules, *grid.problem().fixed);
  Wiring& wiring = result.wiring.emplace();
  for (NetGeometry& geometry : geometries) {
    const LayerMask allowed = job.fab.layers & grid.wireTypes().trackLayers(geometry.net);
    const auto forbidden = [&](const Trace& trace) { return !hasLayer(allowed, trace.layer); };
    whole = std::erase_if(geometry.traces, forbidden) == 0 && whole;
    geometry.addTo(wiring);
    listNeckDowns(rules, geometry, result.neckDowns);
  }
  return whole;
}

/// Gives nothing the first time that it finds pads walled in, so that it is run again with neck-downs there.
std::optional<BoardPassResult> tryPass(const BoardJob& job, const PassParams& params, const Wiring& fixed,
                                       const std::vector<BoardNetId>& nets, PassFeedback& feedback,
                                       Monitor& monitor, Outcome& figures) {
  monitor.beginPhase("lattice");
  const Rules rules(job.board, job.margins(params.extraMargins));
  Obstacles obstacles(rules, fixed);
  RoutingProblem problem = problemFor(job, params, obstacles, fixed, nets, feedback);
  SearchedBoard fabric(problem, feedback.guide);
  Routing routing(fabric);
  Plan plan = boardPlan(job.settings, params, nets.size(), !feedback.guide.tracks.empty());
  plan.seed += static_cast<std::uint64_t>(figures.counters["attempts"]);
  const auto run = [&](std::vector<std::string> phases) {
    Plan part = plan;
    part.phases = std::move(phases);
    runPhases(routing, part, job.settings, monitor, figures);
  };
  run({"initial"});
  // No negotiation reaches a pad that is walled in, but a neck-down may.
  if (routing.open() > 0 && feedback.unreachedNets.empty() && !monitor.stopped()) {
    noteUnreachedPads(fabric, routing, feedback);
    return {};
  }
  const auto firstCost = static_cast<double>(routing.cost());
  double steps = 1;
  for (const Route& route : routing.routes()) steps += static_cast<double>(route.steps.size());
  if (plan.minimax.work == 0) plan.minimax.work = params.work / steps;
  // Polishing is run separately, since it is wasted on routes that the next pass will change.
  const bool polishes = plan.phases.back() == "polish";
  run({plan.phases.begin(), plan.phases.end() - (polishes ? 1 : 0)});
  figures.counters["attempts"] += 1;
  BoardPassResult result{.prices = pricesOf(fabric.grid(), routing)};
  bool legal = false;
  // Returns whether these routes are to be finished.
  const auto assess = [&] {
    legal = isLegal(fabric, routing, obstacles);
    // The coarsest grid may miss a way that a finer one has.
    result.converged = legal && (routing.open() == 0 || params.subdivisions > 1);
    result.conflicts = legal ? 0 : netsInConflict(routing);
    return result.converged || params.last ||
           (result.conflicts < params.toBeat && (params.subdivisions > 1 || monitor.stopped()));
  };
  const bool finishing = assess();
  if (result.converged && params.subdivisions == 1 && params.reheats > 0) {
    result.provisional = static_cast<double>(routing.cost()) > crampedGrowth * firstCost;
    result.converged = !result.provisional;
  }
  // Routes that are nearly right may yet be mended, and are then the result.
  const bool nearly = finishing && !result.provisional &&
                      result.conflicts <= std::max(2.0, nearlyShare * static_cast<double>(nets.size()));
  if (polishes && (nearly || params.last) && !monitor.stopped()) {
    dropAlternatingDirections(job, problem, fabric, routing);
    if (result.converged && params.reheats > 0)
      reheatAll(fabric, routing, reheatPlan(plan, params), params.reheats, monitor, figures);
    run({"polish"});
    assess();
  }
  if (!result.converged) {
    noteConflicts(fabric, routing, feedback);
    feedback.guide = {};
    for (const NetGeometry& geometry : geometriesOf(fabric, routing)) geometry.addTo(feedback.guide);
  }
  if (!finishing) return result;

  monitor.beginPhase("tidy");
  const bool whole =
      finishGeometry(job, fabric.grid(), obstacles, geometriesOf(fabric, routing), monitor, result);
  // What conflicts spoil is left out on purpose. Anything else is a fault of the grid.
  if (legal) figures.counters["removed_by_check"] += result.dropped;
  result.complete = whole && legal && routing.open() == 0 && !monitor.stopped();
  return result;
}

}  // namespace

BoardPassResult runPass(const BoardJob& job, const PassParams& params, const Wiring& fixed,
                        const std::vector<BoardNetId>& nets, PassFeedback& feedback, Monitor& monitor,
                        Outcome& figures) {
  while (true)
    if (std::optional<BoardPassResult> result = tryPass(job, params, fixed, nets, feedback, monitor, figures))
      return std::move(*result);
}

}  // namespace tollway::pcb
