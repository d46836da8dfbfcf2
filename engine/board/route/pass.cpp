#include "engine/board/route/pass.hpp"

#include <fmt/core.h>

#include "engine/base/parallel.hpp"
#include "engine/board/optimise/neck_downs.hpp"
#include "engine/board/optimise/pruning.hpp"
#include "engine/board/optimise/pull_tight.hpp"
#include "engine/board/route/pass_problem.hpp"
#include "engine/board/route/plan.hpp"
#include "engine/board/route/route_geometry.hpp"
#include "engine/board/route/routing_queries.hpp"
#include "engine/board/search/board_searcher.hpp"
#include "engine/methods/solve.hpp"
#include "engine/negotiate/initial.hpp"
#include "engine/negotiate/minimax.hpp"
#include "engine/negotiate/polish.hpp"
#include "engine/negotiate/users.hpp"

namespace tollway::pcb {
namespace {

/// For each reheating of all the nets, the pairs get so many by themselves. They have the most to gain, as
/// their trials are random.
constexpr int pairTurns = 3;
/// Where no conflict is left that would need the room, a first polish goes further round to save a via.
constexpr int settledMargins = 2;
/// Its vias are dearer too. That would flood each search of a negotiation, but here the old route bounds it.
constexpr double settledViaWeight = 3;

/// One pass: its grid, its negotiation, and the redrawing of its routes.
class PassRun {
 public:
  PassRun(const BoardJob& job, const Pass& pass, const PassTask& task, Monitor& monitor, Outcome& figures)
      : job_(job),
        pass_(pass),
        task_(task),
        monitor_(monitor),
        figures_(figures),
        rules_(job.rules(pass.keepsExtraMargins())),
        obstacles_(rules_, task.fixed),
        problem_(problemFor(job, pass, task, obstacles_)) {}

  std::optional<BoardPassResult> overBoard() && {
    start();
    // No negotiation reaches a pad that is walled in, but a neck-down may.
    if (routing_->open() > 0 && !monitor_.stopped() &&
        allowNeckDownsAtUnreachedPads(*fabric_, *routing_, problem_))
      start();
    warnOfCoarseGrid();
    run("minimax", pass_.negotiation);
    for (const Negotiation& later : laterNegotiations()) {
      const int conflicts = netsInConflict(*routing_);
      if (conflicts < later.fewestConflicts || conflicts > later.mostConflicts || monitor_.stopped())
        continue;
      dropSteering();
      run("minimax", later);
    }
    result_.prices = pricesOf(fabric_->grid(), *routing_);
    if (!monitor_.stopped()) polishAll();
    monitor_.beginPhase("tidy");
    std::vector<NetGeometry> geometries = redrawn();
    monitor_.beginPhase("pour");
    // Fills that count as copper already make no track redundant.
    if (task_.fixed.fills.empty() && task_.escapes.empty() && routing_->cost() > 0 &&
        !(task_.slowToFill && monitor_.stopped()))
      result_.wiring.fills = pruneToPours(geometries, rules_, task_.fixed);
    return finished(geometries);
  }

  Graph channelGraph() && { return ChannelGraph(fabric_.emplace(problem_, task_.guide)).graph; }

  std::optional<BoardPassResult> inWindow() && {
    layGrid();
    // A window's progress says nothing of the board's, so it is not reported.
    Monitor own = Monitor::within(monitor_);
    Negotiator negotiator(*routing_, own, planFor(pass_.negotiation).seed);
    routeInitially(negotiator, planFor(pass_.negotiation));
    const bool hopeful = routing_->open() <= task_.mostOpen;
    if (hopeful) {
      if (!task_.starved.empty()) reheat(negotiator, planFor(reheating), allNets(*routing_));
      lowerOverflow(negotiator, planFor(pass_.negotiation));
      if (routing_->ledger().totalOverflow() == 0 && pass_.ripUp != RipUp::Nothing)
        polish(negotiator, planFor(pass_.negotiation));
      negotiator.restoreBest();
    }
    count(pass_.name, negotiator.work());
    if (!hopeful || monitor_.stopped()) return {};
    std::vector<NetGeometry> geometries = redrawn();
    return finished(geometries);
  }

 private:
  /// The settings' method and tuning are for global routing, and have no say here.
  Plan planFor(const Negotiation& negotiation) const {
    Plan plan = boardPlan(job_.settings.effort, negotiation, task_.nets.size(), !task_.guide.tracks.empty());
    plan.seed = job_.settings.seed + task_.seed;
    double steps = 1;
    for (const Route& route : routing_->routes()) steps += static_cast<double>(route.steps.size());
    plan.minimax.work = task_.work / steps;
    return plan;
  }

  void layGrid() {
    routing_.reset();
    routing_.emplace(fabric_.emplace(problem_, task_.guide));
  }

  void start() {
    monitor_.beginPhase("lattice");
    layGrid();
    monitor_.beginPhase("global");
    if (task_.guide.tracks.empty() && task_.escapes.empty() && !monitor_.stopped()) routeGlobally();
    run("initial", pass_.negotiation);
  }

  void routeGlobally() {
    MethodSettings settings = job_.settings;
    if (!task_.leads || result_.global)
      settings.lp.solution = settings.lp.mps = "";  // those are of the first graph
    if (settings.lp.solution.empty()) settings.lp.solved.reset();
    const auto global = std::make_shared<GlobalRouting>(*fabric_, std::move(settings), monitor_);
    global->steer(*fabric_);
    result_.channels = global->loads(fabric_->grid());
    for (const auto& [name, count] : global->counters()) {
      if (name.starts_with("nodes_")) figures_.counters[name] += count;
      if (name.starts_with("channel_")) figures_.counters[name] = count;
    }
    if (!result_.global) result_.global = global;
  }

  void run(const std::string& phase, const Negotiation& negotiation) {
    Plan plan = planFor(negotiation);
    plan.phases = {phase};
    const double before = figures_.counters["nodes_searched"];
    runPhases(*routing_, plan, job_.settings, monitor_, figures_);
    figures_.counters["nodes_in_" + phase] += figures_.counters["nodes_searched"] - before;
  }

  void count(const std::string& phase, std::int64_t nodes) {
    figures_.counters["nodes_searched"] += static_cast<double>(nodes);
    figures_.counters["nodes_in_" + phase] += static_cast<double>(nodes);
  }

  /// Alternating directions and the channels' prices give the routes their rough shape, but make tight gaps
  /// harder to pass. From now on length and vias alone count.
  void dropSteering() {
    if (!problem_.channelPrices) return;
    problem_.alternateDirections = problem_.channelPrices = false;
    recost();
  }

  void recost() {
    fabric_->recost();
    std::vector<Route> routes(routing_->netCount());
    parallelFor(routes.size(), [&](std::size_t index) {
      const NetId net{static_cast<std::uint32_t>(index)};
      routes[index] = fabric_->routeOf(net, fabric_->treesOf(net, routing_->route(net)));
    });
    for (const NetId net : allNets(*routing_)) routing_->exchange(net, routes[idx(net)]);
  }

  void polishAll() {
    dropSteering();
    if (routing_->ledger().totalOverflow() == 0) {
      reheatAll();
      problem_.signalViaWeight = settledViaWeight;
      recost();
      Negotiation further = pass_.negotiation;
      further.margin *= settledMargins;
      if (job_.settings.effort == Effort::Normal) run("polish", further);
    }
    run("polish", pass_.negotiation);
  }

  void reheatAll() {
    const int times = effortParamsFor(job_.settings.effort).reheats;
    if (times == 0) return;
    monitor_.beginPhase("reheat");
    Plan plan = planFor(reheating);
    Negotiator negotiator(*routing_, monitor_, plan.seed);
    std::vector<NetId> pairs = allNets(*routing_);
    std::erase_if(pairs, [&](NetId net) { return !fabric_->unit(net).coupling; });
    for (int time = 0; time < times; ++time, ++plan.seed) {
      const Cost before = routing_->cost();
      reheat(negotiator, plan, allNets(*routing_));
      const bool gained = routing_->cost() < before;
      for (int turn = 0; turn < pairTurns && !pairs.empty(); ++turn) reheat(negotiator, plan, pairs);
      if (!gained) break;
    }
    count("reheat", negotiator.work());
  }

  void warnOfCoarseGrid() {
    const RoutingGrid& grid = fabric_->grid();
    const Coord wanted = problem_.pitch > 0 ? problem_.pitch : grid.spacing() / pass_.subdivisions + 1;
    if (grid.lattice().pitch() <= wanted) return;
    result_.warnings.push_back(
        fmt::format("The board is too large for a routing grid of {}. One of {} was used, and finer ones "
                    "only where that left trouble.",
                    describeLength(geo::real(wanted)), describeLength(geo::real(grid.lattice().pitch()))));
  }

  /// The routes in exact geometry, pulled tight.
  std::vector<NetGeometry> redrawn() {
    const bool legal = isLegal(*fabric_, *routing_, obstacles_);
    result_.open = routing_->open();
    result_.conflicts = legal ? 0 : netsInConflict(*routing_);
    std::vector<NetGeometry> geometries = geometriesOf(*fabric_, *routing_);
    for (const NetGeometry& geometry : geometries) addTo(obstacles_, geometry);
    if (job_.settings.board.tidy) pullTight(geometries, obstacles_, fabric_->grid().spacing(), monitor_);
    if (!task_.escapes.empty()) {
      keepEscapesThatFit(geometries);
    } else if (legal) {  // so whatever breaks a rule is a fault of the grid
      const int dropped = dropIllegal(geometries, obstacles_);
      figures_.counters["removed_by_check"] += dropped;
      result_.open += dropped;
    }
    shortenNeckDowns(geometries, obstacles_);
    return geometries;
  }

  /// Signals come first, as a supply's pad may yet share a neighbour's via.
  void keepEscapesThatFit(std::vector<NetGeometry>& geometries) {
    std::ranges::stable_partition(geometries,
                                  [&](const NetGeometry& each) { return !job_.intent.isRail(each.net); });
    obstacles_ = Obstacles(rules_, task_.fixed);
    std::erase_if(geometries, [&](const NetGeometry& geometry) {
      Wiring copper;
      geometry.addTo(copper);
      const auto fits = [&](const auto& item) { return obstacles_.fits(item); };
      if (!std::ranges::all_of(copper.tracks, fits) || !std::ranges::all_of(copper.vias, fits)) return true;
      addTo(obstacles_, geometry);
      return false;
    });
  }

  BoardPassResult finished(std::vector<NetGeometry>& geometries) {
    for (NetGeometry& geometry : geometries) {
      const LayerMask allowed = job_.fab.layers & fabric_->grid().wireTypes().trackLayers(geometry.net);
      const auto forbidden = [&](const Trace& trace) { return !hasLayer(allowed, trace.layer); };
      // They ran in a pour of their own net, which may not be there.
      if (std::erase_if(geometry.traces, forbidden) > 0 && !task_.window) ++result_.open;
      geometry.addTo(result_.wiring);
      listNeckDowns(rules_, geometry, result_.neckDowns);
    }
    return std::move(result_);
  }

  const BoardJob& job_;
  const Pass& pass_;
  const PassTask& task_;
  Monitor& monitor_;
  Outcome& figures_;
  Rules rules_;
  Obstacles obstacles_;
  RoutingProblem problem_;
  std::optional<SearchedBoard> fabric_;
  std::optional<Routing> routing_;
  BoardPassResult result_;
};

}  // namespace

std::optional<BoardPassResult> runPass(const BoardJob& job, const Pass& pass, const PassTask& task,
                                       Monitor& monitor, Outcome& figures) {
  if (!task.window) monitor.beginPhase("lattice");
  PassRun run(job, pass, task, monitor, figures);
  return task.window ? std::move(run).inWindow() : std::move(run).overBoard();
}

Graph channelGraphOf(const BoardJob& job, const Pass& pass, const PassTask& task) {
  Monitor monitor;
  Outcome figures;
  return PassRun(job, pass, task, monitor, figures).channelGraph();
}

}  // namespace tollway::pcb
