#include "engine/analog/route/pass.hpp"

#include <set>

#include "engine/analog/route/bound.hpp"
#include "engine/analog/route/cost_rules.hpp"
#include "engine/methods/conclusion.hpp"
#include "engine/methods/solve.hpp"
#include "engine/negotiate/negotiate.hpp"

namespace tollway::layout {
namespace {

/// A toll that no detour costs, and so a hard capacity.
constexpr Cost forbiddenToll = Cost{1} << 48;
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
    // Prices that creep up leave each contested place to the net that gains most from it.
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
  plan.minimax.fall = 0;  // prices that fall let wide nets trade the same few places for ever
  plan.minimax.presentFactor = 1;
  plan.minimax.growth = 1.1;
  plan.minimax.maxPresentFactor = 20;
  plan.minimax.patience = std::array{30, 60, 200}[effort];
  // Trees that are about to be bent round crossings are not worth growing again.
  const bool thorough = effort > (costs.chargesCrossings() ? 1 : 0);
  plan.polish = {.search = {.depth = thorough ? 2 : 1, .batch = 16}, .passes = 1 + effort};
  applySettings(settings, plan);
  return plan;
}

FabricParams layoutFabricParams(const Pass& pass) {
  const bool trunks = pass.settings.layout.trees == "trunk" || pass.settings.method == "sequential";
  return {usableLayersOf(pass.layout, pass.settings),
          {.style = trunks ? TreeStyle::trunk : TreeStyle::shortest,
           .roots = pass.settings.effort == Effort::Best ? 8 : 2},
          pass.tightSpots};
}

/// Routes one net at a time among the others as they stand, with capacities hard and crossings counted.
class OneByOne {
 public:
  OneByOne(const LayoutFabric& fabric, CostModel& costs, Routing& routing, Wiring& wiring)
      : fabric_(fabric), costs_(costs), routing_(routing), wiring_(wiring) {}

  void assign(NetId net, Route route) {
    const Unit& unit = fabric_.unit(net);
    const std::array before{wiring_[unit.net], unit.mirrored() ? wiring_[unit.twin] : NetWiring()};
    fabric_.draw(net, route, wiring_);
    costs_.replaceWires(unit.net, before[0], wiring_[unit.net]);
    if (unit.mirrored()) costs_.replaceWires(unit.twin, before[1], wiring_[unit.twin]);
    routing_.assign(net, std::move(route));
  }

  /// Returns whether the net moved.
  bool reroute(NetId net, Scope scope, int depth) {
    if (!searcher_) {
      TreeParams params = fabric_.treeParams();
      params.forbidden = forbiddenToll;
      searcher_ = fabric_.searcher(params);
    }
    const Tolls tolls(routing_.ledger(), fabric_.facts(), {.priced = false, .overflow = forbiddenToll});
    Route found;
    if (!searcher_->reroute(net, routing_.route(net), {tolls, scope, depth}, found)) return false;
    assign(net, std::move(found));
    return true;
  }

  /// Takes out the nets that overflow, the worst first, until none does. Returns them.
  std::vector<NetId> clearOverflow() {
    if (routing_.ledger().totalOverflow() == 0) return {};
    std::vector<NetId> nets = allNets(routing_);
    std::vector<std::int64_t> counts(nets.size());
    for (const NetId net : nets) counts[idx(net)] = overflowedCells(net);
    std::ranges::stable_sort(nets, std::greater(), [&](NetId net) { return counts[idx(net)]; });
    std::vector<NetId> removed;
    for (const NetId net : nets) {
      if (overflowedCells(net) == 0) continue;
      assign(net, {.open = static_cast<int>(fabric_.unit(net).terminals.size()) - 1});
      removed.push_back(net);
    }
    return removed;
  }

 private:
  std::int64_t overflowedCells(NetId net) const {
    std::vector<Use> uses;
    fabric_.uses(net, routing_.route(net), uses);
    return std::ranges::count_if(
        uses, [&](const Use& use) { return routing_.ledger().overflow(use.resource) > 0; });
  }

  const LayoutFabric& fabric_;
  CostModel& costs_;
  Routing& routing_;
  Wiring& wiring_;
  std::unique_ptr<Searcher> searcher_;
};

/// Van den Akker's Algorithm 2: one pass, smallest box first, and no net is ever moved.
void routeLayoutSequentially(const Routing& routing, OneByOne& router, Monitor& monitor) {
  monitor.beginPhase("sequential");
  std::vector<NetId> nets = allNets(routing);
  std::ranges::stable_sort(nets, {}, [&](NetId net) { return routing.fabric().priority(net); });
  for (const NetId net : nets) {
    if (!monitor.stopped()) router.reroute(net, Scope::Fresh, 0);
  }
  monitor.report(routing.progress());
}

/// What a crossing costs depends on where the other nets are, so it cannot be part of a route's own cost
/// while they are all moving.
void avoidLayoutCrossings(const Routing& routing, OneByOne& router, Effort effort, Monitor& monitor) {
  monitor.beginPhase("crossings");
  bool moved = true;
  for (int sweep = 0; sweep < maxCrossingSweeps[static_cast<int>(effort)] && moved; ++sweep) {
    moved = false;
    for (const NetId net : allNets(routing)) {
      moved =
          (!monitor.stopped() && router.reroute(net, Scope::Whole, effort == Effort::Best ? 1 : 0)) || moved;
    }
  }
}

void describeLayoutPrices(const LayoutFabric& fabric, const Routing& routing, PassResult& result) {
  describeCongestion(routing, result.solver);
  for (const auto& [cell, price] : result.solver.prices) {
    const Rect place = fabric.lattice().placeOf(ResourceId{cell});
    result.prices.push_back({place.box.low, place.layer, price});
  }
}

/// The lattice should make this needless, but the check has the last word.
void dropIllegalWiring(const Pass& pass, PassResult& result) {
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

PassResult runPass(const Pass& pass, Monitor& monitor) {
  monitor.beginPhase("lattice");
  const LayoutRunSettings& settings = pass.settings;
  CostModel costs(pass.layout, pass.costs, pass.standing);
  const Plan plan = layoutPlan(settings, costs);
  const LayoutFabric fabric(pass.layout, costs, pass.wanted, pass.standing, layoutFabricParams(pass));
  Routing routing(fabric);
  PassResult result{pass.standing};
  if (const Coord coarseness = fabric.lattice().coarseness(); coarseness > 1) {
    result.solver.warnings.push_back("the area is too large for every track: one in " +
                                     std::to_string(coarseness) + " is used, and those that the pins need");
  }
  OneByOne router(fabric, costs, routing, result.wiring);
  if (settings.method == "sequential") {
    routeLayoutSequentially(routing, router, monitor);
  } else if (routing.netCount() > 0) {
    solve(routing, plan, settings, monitor, result.solver);
    describeLayoutPrices(fabric, routing, result);
    const bool alone = std::ranges::all_of(pass.standing, &NetWiring::empty);
    if (alone && settings.lp.proofPasses != 0 &&
        (settings.method == "column-generation" || settings.certificate)) {
      result.solver.latticeBound = latticeBound(fabric, routing, settings.effort, monitor);
    }
    for (const NetId net : allNets(routing)) router.assign(net, routing.route(net));
    for (const NetId net : router.clearOverflow()) {
      if (!monitor.cancelled()) router.reroute(net, Scope::Fresh, 1);
    }
    if (costs.chargesCrossings()) avoidLayoutCrossings(routing, router, settings.effort, monitor);
  }
  monitor.beginPhase("check");
  result.faults = findFaults(pass.layout, result.wiring);
  dropIllegalWiring(pass, result);
  return result;
}

std::vector<int> netsInTheWay(const Pass& pass, const Wiring& present, const std::vector<bool>& movable) {
  const Layout& layout = pass.layout;
  const CostModel costs(layout, pass.costs, pass.standing);
  const LayoutFabric fabric(layout, costs, pass.wanted, pass.standing, layoutFabricParams(pass));
  Ledger ledger(fabric);
  RectIndex wires(layout, layout.nets.size());
  for (int net = 0; net < layout.netCount(); ++net) {
    if (pass.wanted[net]) continue;
    if (movable[net]) wires.insert(present[net].wires, net);
    for (const Rect& wire : present[net].wires) {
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
    for (const Rect& wire : wiring.wires) {
      wires.forEachClash(wire, noNet, layout.layers[wire.layer].spacing,
                         [&](const NetRect& other) { pushed.insert(other.net); });
    }
  }
  return {pushed.begin(), pushed.end()};
}

}  // namespace tollway::layout
