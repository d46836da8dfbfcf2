#include "engine/analog/route/pass.hpp"

#include <set>

#include "engine/analog/route/bound.hpp"
#include "engine/analog/route/notch_fill.hpp"
#include "engine/methods/conclusion.hpp"
#include "engine/methods/prove.hpp"
#include "engine/methods/settings_used.hpp"
#include "engine/methods/solve.hpp"
#include "engine/negotiate/negotiate.hpp"

namespace tollway::layout {
namespace {

/// By effort: sweeps in which each net avoids the wires that the others then have. Fewer crossings against
/// time.
constexpr std::array maxCrossingSweeps{1, 2, 8};
/// In typical steps for each cell: how far a net goes round before it disturbs a kept one.
constexpr Cost disturbanceToll = 30;

Plan layoutPlan(const LayoutRunSettings& settings, const CostModel& costs) {
  const int effort = static_cast<int>(settings.effort);
  Plan plan;
  plan.initial.search = {.depth = 1, .batch = 16};
  plan.initial.presentFactor = 1;
  plan.initial.mustFinish = false;
  plan.price = {.search = {.batch = 16},
                .sweeps = effort == 0 ? 6 : 16,
                .firstStep = 0.2,
                .lastStep = 0.2,
                .firstPresentFactor = 0.2,
                .lastPresentFactor = 1};
  if (settings.effort == Effort::Best) {
    // Prices that rise slowly leave each contested place to the net that gains most from it.
    plan.initial.presentFactor = 0.02;
    plan.price = {.search = {.depth = 1, .batch = 16},
                  .sweeps = 120,
                  .firstStep = 0.1,
                  .lastStep = 0.1,
                  .firstPresentFactor = 0.02,
                  .lastPresentFactor = 0.5};
    plan.price.revisit = 2;
  }
  plan.minimax.search = {.depth = 1, .batch = 16};
  plan.minimax.levelsFirst = false;
  plan.minimax.escapeLimit = 0;
  plan.minimax.step = 0.2;
  plan.minimax.fall = 0;  // with falling prices, wide nets oscillate between the same few places
  plan.minimax.presentFactor = 1;
  plan.minimax.growth = 1.1;
  plan.minimax.maxPresentFactor = 20;
  plan.minimax.patience = std::array{30, 60, 200}[effort];
  // Where crossings cost, a later phase reshapes the trees, so a thorough polish is wasted.
  const bool thorough = effort > (costs.chargesCrossings() ? 1 : 0);
  plan.polish = {.search = {.depth = thorough ? 2 : 1, .batch = 16}, .passes = 1 + effort};
  applySettings(settings, plan);
  return plan;
}

FabricParams layoutFabricParams(const LayoutPass& pass) {
  const bool trunks = pass.settings.layout.trees == "trunk" || pass.settings.method == "sequential";
  return {usableLayersOf(pass.layout, pass.settings),
          {.style = trunks ? TreeStyle::trunk : TreeStyle::shortest,
           .roots = pass.settings.effort == Effort::Best ? 8 : 2},
          pass.tightSpots};
}

/// Called after a net has moved, to bring its rectangles up to date, and with them the cost of crossing it.
using Redraw = std::function<void(NetId)>;

/// Nets move one at a time, with hard capacities, and each sees the wires of those before it.
Sweep hardSweep(Scope scope, int depth, const Redraw& redraw) {
  return {.weights = {.priced = false, .overflow = forbiddenToll},
          .scope = scope,
          .search = {.depth = depth, .batch = 1},
          .accept = Accept::Always,
          .salted = false,
          .onMove = redraw};
}

/// Rips up the nets that overflow, the worst first, until none does. Then reroutes them where there is room.
void clearOverflow(const LayoutFabric& fabric, Negotiator& negotiator, const Redraw& redraw) {
  const Routing& routing = negotiator.routing();
  const auto overflowedCells = [&](NetId net) {
    std::vector<Use> uses;
    fabric.uses(net, routing.route(net), uses);
    return std::ranges::count_if(uses,
                                 [&](const Use& use) { return routing.ledger().overflow(use.resource) > 0; });
  };
  std::vector<std::pair<std::int64_t, NetId>> worst;
  for (const NetId net : negotiator.offenders(1)) worst.emplace_back(-overflowedCells(net), net);
  std::ranges::sort(worst);
  std::vector<NetId> ripped;
  for (const auto& [rank, net] : worst) {
    if (overflowedCells(net) == 0) continue;
    negotiator.assign(net, {.open = fabric.unit(net).piecesToJoin() - 1});
    redraw(net);
    ripped.push_back(net);
  }
  Sweep sweep = hardSweep(Scope::Fresh, 1, redraw);
  sweep.mustFinish = true;  // past a time limit, though not once cancelled
  for (const NetId net : ripped)
    if (!negotiator.monitor().cancelled()) negotiator.sweep({&net, 1}, sweep);
}

/// Van den Akker's Algorithm 2: one pass, smallest box first, and no net is ever moved.
void routeLayoutSequentially(Negotiator& negotiator, const Redraw& redraw) {
  const Routing& routing = negotiator.routing();
  negotiator.monitor().beginPhase("sequential");
  std::vector<NetId> nets = allNets(routing);
  std::ranges::stable_sort(nets, {}, [&](NetId net) { return routing.fabric().priority(net); });
  negotiator.sweep(nets, hardSweep(Scope::Fresh, 0, redraw));
  negotiator.endIteration();
}

/// What a crossing costs depends on where the other nets are, so it cannot be part of a route's own cost
/// while they are all moving.
void avoidLayoutCrossings(Negotiator& negotiator, Effort effort, const Redraw& redraw) {
  negotiator.monitor().beginPhase("crossings");
  const Sweep sweep = hardSweep(Scope::Whole, effort == Effort::Best ? 1 : 0, redraw);
  for (int done = 0; done < maxCrossingSweeps[static_cast<int>(effort)]; ++done)
    if (negotiator.sweep(allNets(negotiator.routing()), sweep).empty()) return;
}

void describeLayoutPrices(const LayoutFabric& fabric, const Routing& routing, PassResult& result) {
  describeCongestion(routing, result.solver);
  for (const auto& [cell, price] : result.solver.prices) {
    const Rect place = fabric.lattice().placeOf(ResourceId{cell});
    result.prices.push_back({place.box.low, place.layer, price});
  }
}

/// The lattice should admit no violation. If the check finds one all the same, that net is left open.
void dropIllegalWiring(const LayoutPass& pass, PassResult& result) {
  bool dropped = false;
  for (const Fault& fault : result.faults) {
    if (fault.kind != FaultKind::spacing && fault.kind != FaultKind::shape) continue;
    const int net = fault.otherMoves && !pass.wanted[fault.net] ? fault.other : fault.net;
    if (!pass.wanted[net]) continue;
    result.wiring[net] = {};
    dropped = true;
  }
  if (dropped) result.faults = findFaults(pass.layout, result.wiring);
}

}  // namespace

PassResult runPass(const LayoutPass& pass, Monitor& monitor) {
  monitor.beginPhase("lattice");
  const LayoutRunSettings& settings = pass.settings;
  CostModel costs(pass.layout, pass.costs, pass.fixedWiring);
  const Plan plan = layoutPlan(settings, costs);
  const LayoutFabric fabric(pass.layout, costs, pass.wanted, pass.fixedWiring, layoutFabricParams(pass));
  Routing routing(fabric);
  PassResult result{pass.fixedWiring};
  result.solver.settingsUsed = settingsUsedBy(plan, settings);
  if (const Coord coarseness = fabric.lattice().coarseness(); coarseness > 1) {
    result.solver.warnings.push_back("the area is too large for every track: one in " +
                                     std::to_string(coarseness) + " is used, and those that the pins need");
  }
  const Redraw redraw = [&](NetId net) {
    const NetOrPair& unit = fabric.unit(net);
    Wiring& wiring = result.wiring;
    const std::array before{wiring[unit.net], unit.symmetry ? wiring[unit.twin()] : NetWiring()};
    fabric.draw(net, routing.route(net), wiring);
    costs.replaceWires(unit.net, before[0], wiring[unit.net]);
    if (unit.symmetry && !unit.ownImage()) costs.replaceWires(unit.twin(), before[1], wiring[unit.twin()]);
  };
  Negotiator negotiator(routing, monitor, plan.seed);
  if (settings.method == "sequential") {
    routeLayoutSequentially(negotiator, redraw);
  } else if (routing.netCount() > 0) {
    solve(routing, plan, settings, monitor, result.solver);
    describeLayoutPrices(fabric, routing, result);
    const bool alone = std::ranges::all_of(pass.fixedWiring, &NetWiring::empty);
    if (alone && settings.lp.proofPasses != 0 && asksForBound(settings))
      result.solver.latticeBound = latticeBound(fabric, routing, settings.effort, monitor);
    for (const NetId net : allNets(routing)) {
      if (!routing.routed(net)) routing.assign(net, {});  // the run was stopped before its turn
      redraw(net);
    }
    clearOverflow(fabric, negotiator, redraw);
    if (costs.chargesCrossings()) avoidLayoutCrossings(negotiator, settings.effort, redraw);
  }
  monitor.beginPhase("check");
  if (pass.layout.hasProcess()) fillNotches(pass.layout, pass.wanted, result.wiring);
  result.faults = findFaults(pass.layout, result.wiring);
  dropIllegalWiring(pass, result);
  return result;
}

std::vector<int> netsInTheWay(const LayoutPass& pass, const Wiring& present,
                              const std::vector<bool>& movable) {
  const Layout& layout = pass.layout;
  const CostModel costs(layout, pass.costs, pass.fixedWiring);
  const LayoutFabric fabric(layout, costs, pass.wanted, pass.fixedWiring, layoutFabricParams(pass));
  Ledger ledger(fabric);
  RectIndex wires(layout, layout.nets.size());
  for (int net = 0; net < layout.netCount(); ++net) {
    if (pass.wanted[net]) continue;
    if (movable[net]) wires.insert(present[net].metal(), net);
    for (const Rect& wire : present[net].metal()) {
      Footprint load;
      const CellBox cells = fabric.lattice().cellsUnder(wire, layout.layers[wire.layer].spacing);
      fabric.lattice().forEachCell(wire.layer, cells, [&](ResourceId cell) {
        load.uses.push_back({cell, 1});
      });
      ledger.place(load);
    }
  }
  const Tolls tolls(ledger, fabric.facts(), {.overflow = disturbanceToll * fabric.facts().unitCost});
  const std::unique_ptr<Searcher> searcher = fabric.searcher();
  Wiring trial(layout.nets.size());
  for (std::uint32_t unit = 0; unit < fabric.facts().nets; ++unit) {
    Route found;
    searcher->reroute(NetId{unit}, {}, {tolls, Scope::Fresh, 1}, found);
    fabric.draw(NetId{unit}, found, trial);
  }
  std::set<int> pushed;
  for (const NetWiring& wiring : trial) {
    for (const Rect& wire : wiring.metal()) {
      wires.forEachClash(
          wire, noNet, layout.layers[wire.layer].spacing,
          [&](const NetRect& other) { pushed.insert(other.net); });
    }
  }
  return {pushed.begin(), pushed.end()};
}

}  // namespace tollway::layout
