#include "engine/board/global/global_routing.hpp"

#include <utility>

#include "engine/base/vectors.hpp"
#include "engine/graph/route/graph_usage.hpp"
#include "engine/graph/route/proof_subject.hpp"
#include "engine/methods/prove.hpp"
#include "engine/methods/settings_used.hpp"
#include "engine/methods/solve.hpp"
#include "engine/negotiate/users.hpp"

namespace tollway::pcb {
namespace {

/// Some channels overflow on any board, as cells know pads only roughly, so little is spent on the last of
/// it.
Plan globalPlan(const MethodSettings& settings) {
  const int patience = settings.effort == Effort::Fast ? 1 : settings.effort == Effort::Normal ? 2 : 8;
  const SearchParams search{.margin = 4, .batch = 32};
  Plan plan;
  plan.phases = {"initial", "price", "minimax"};
  plan.initial = {.search = search, .presentFactor = 0, .mustFinish = false};
  plan.price.search = plan.minimax.search = plan.polish.search = search;
  plan.price.sweeps = 2 * patience;
  plan.price.firstStep = 0.4;
  plan.price.lastStep = 0.2;
  plan.price.lastPresentFactor = 1;
  plan.minimax.escapeLimit = 4 * patience;
  plan.minimax.rounds = patience;
  applySettings(settings, plan);
  return plan;
}

/// The choices of nets and layers, and the cost of a via, are built into the graph.
MethodSettings forChannelGraph(MethodSettings settings) {
  settings.nets = settings.exclude = settings.layers = settings.locked = {};
  settings.viaCost.reset();
  return settings;
}

/// By cell: the mean price of its channels, over their lengths.
std::vector<double> markupsOf(const ChannelGraph& channels, const Routing& routing) {
  std::vector<double> markups(channels.cells.count());
  const double unitsPerTrack = static_cast<double>(ChannelGraph::trackAmount) / routing.facts().unitAmount;
  for (const ResourceId resource : routing.ledger().active()) {
    if (idx(resource) >= channels.graph.edges.size()) continue;
    const Graph::Edge& edge = channels.graph.edges[idx(resource)];
    const double price =
        static_cast<double>(routing.ledger().price(resource)) / routing.facts().costPerLength;
    if (edge.capacity == unlimited) continue;
    for (const std::uint32_t cell : {edge.from, edge.to})
      markups[cell] += unitsPerTrack * price / edge.length / 2;
  }
  return markups;
}

std::vector<int> cellsOf(const ChannelGraph& channels, const Route& route) {
  std::vector<int> cells;
  for (const StepId step : route.steps) {
    const Graph::Edge& edge = channels.graph.edges[idx(step)];
    for (const std::uint32_t node : {edge.from, edge.to})
      if (route.open == 0 && std::cmp_less(node, channels.cells.count()))
        cells.push_back(static_cast<int>(node));
  }
  return cells;
}

/// Gives all the nets of a bus one corridor, on every layer: that of the net of middling length, and the
/// surroundings of their own pads. Returns whether there was a bus.
bool gatherBuses(const BoardFabric& fabric, const ChannelGraph& channels, const Routing& routing,
                 std::vector<GlobalRoute>& corridors) {
  const Intent* intent = fabric.grid().problem().intent;
  if (intent == nullptr) return false;
  std::map<BoardNetId, NetId> unitOf;
  for (const NetId net : allNets(routing)) unitOf.emplace(fabric.unit(net).members.front().net, net);
  const CellMap& cells = channels.cells;
  const int perLayer = cells.columns * cells.rows;
  bool any = false;
  for (const Bus& bus : intent->buses) {
    std::vector<NetId> nets;
    for (const BoardNetId net : bus.nets)
      if (unitOf.contains(net)) nets.push_back(unitOf.at(net));
    if (nets.size() < 2) continue;
    std::ranges::stable_sort(nets, {}, [&](NetId net) { return routing.route(net).cost; });
    std::vector<int> places = cellsOf(channels, routing.route(nets[nets.size() / 2]));
    for (const NetId net : nets)
      for (const BoardTerminal& terminal : fabric.unit(net).members.front().terminals)
        if (!terminal.seeds.empty()) places.push_back(cells.of(terminal.seeds.front().site));
    std::vector<int> shared;
    for (const int cell : places)
      for (int layer = 0; layer < cells.layers; ++layer) shared.push_back(cell % perLayer + layer * perLayer);
    sortUnique(shared);
    for (const NetId net : nets) corridors[idx(net)] = {shared, true};
    any = true;
  }
  return any;
}

}  // namespace

GlobalRouting::GlobalRouting(const BoardFabric& board, MethodSettings settings, Monitor& monitor)
    : settings_(forChannelGraph(std::move(settings))),
      channels_(board),
      fabric_(channels_.graph, {std::vector(channels_.graph.nets.size(), true),
                                std::vector(channels_.graph.edges.size(), true)}),
      routing_(fabric_) {
  Monitor own = Monitor::within(monitor);
  if (const std::optional<double> left = monitor.secondsLeft()) own.limitTime(monitor.seconds() + *left / 2);
  const Plan plan = globalPlan(settings_);
  Plan first = plan;
  first.phases.resize(1);
  runPhases(routing_, first, settings_, own, found_);
  const auto tracksOver = [&] {
    return static_cast<double>(routing_.ledger().totalOverflow()) / ChannelGraph::trackAmount;
  };
  found_.counters["channel_overflow_at_first"] = tracksOver();
  congested_ = tracksOver() > 0;
  for (const Route& route : routing_.routes()) firstCosts_.push_back(route.cost);
  if ((congested_ || settings_.method != "hybrid") && !own.stopped())
    solve(routing_, plan, settings_, own, found_);
  found_.counters["channel_overflow"] = tracksOver();
  found_.counters["nodes_in_global"] = found_.counters["nodes_searched"];
  monitor.record(own, "global");
}

void GlobalRouting::steer(BoardFabric& board) const {
  const bool followsAll = settings_.method != "hybrid";
  std::vector<GlobalRoute> routes(routing_.netCount());
  for (const NetId net : allNets(routing_))
    if (followsAll || routing_.route(net).cost > firstCosts_[idx(net)])
      routes[idx(net)].corridor = cellsOf(channels_, routing_.route(net));
  // On a crowded board a whole bus may not fit one corridor.
  const bool gathered = !congested_ && !followsAll && gatherBuses(board, channels_, routing_, routes);
  if (congested_ || gathered || followsAll)
    board.steer(channels_.cells, markupsOf(channels_, routing_), std::move(routes));
}

std::vector<ChannelLoad> GlobalRouting::loads(const RoutingGrid& grid) const {
  const CellMap& cells = channels_.cells;
  std::vector<float> shares(cells.count(), -1);
  for (std::uint32_t index = 0; index < channels_.graph.edges.size(); ++index) {
    const Graph::Edge& edge = channels_.graph.edges[index];
    if (edge.capacity == unlimited) continue;
    const float share =
        static_cast<float>(routing_.ledger().load(ResourceId{index})) / static_cast<float>(edge.capacity);
    for (const std::uint32_t cell : {edge.from, edge.to}) shares[cell] = std::max(shares[cell], share);
  }
  std::vector<ChannelLoad> loads;
  for (int cell = 0; cell < cells.count(); ++cell) {
    if (shares[cell] < 0) continue;
    const Window window = cells.windowOf(cell);
    loads.push_back({{grid.lattice().unnudged(GridSite::at(window.left, window.top, 0)),
                      grid.lattice().unnudged(GridSite::at(window.right + 1, window.bottom + 1, 0))},
                     grid.boardLayer(cells.layerOf(cell)),
                     shares[cell]});
  }
  return loads;
}

void GlobalRouting::conclude(Monitor& monitor, Outcome& outcome) {
  const Graph& graph = channels_.graph;
  const GraphWiring wiring = fabric_.wiringOf(routing_.routes());
  outcome.takeLpResults(found_);
  const GraphRules rules{.wanted = std::vector(graph.nets.size(), true)};
  if (settings_.details) outcome.resources = graphUsage(graph, wiring, rules, routing_);
  for (const std::string& warning : found_.warnings)
    outcome.warnings.push_back("in global routing, " + warning);
  outcome.latticeCost = checkGraph(graph, wiring, rules).cost;
  // Overflow here says little of the board, so only a bound is sought, and no refutation.
  Outcome proved{.status = Status::Routed, .cost = HUGE_VAL, .lowerBound = found_.lowerBound};
  Monitor own = Monitor::within(monitor);
  if (asksForBound(settings_)) monitor.beginPhase("prove");
  if (std::ranges::all_of(allNets(routing_), [&](NetId net) { return routing_.routed(net); }))
    prove(GraphProofSubject(graph, wiring), routing_, settings_, own, proved);
  outcome.latticeBound = proved.lowerBound;
  outcome.certificate = proved.certificate;
  append(outcome.warnings, std::move(proved.warnings));
  outcome.settingsUsed.numbers.merge(proved.settingsUsed.numbers);
}

SettingsUsed GlobalRouting::settingsUsed(const MethodSettings& settings) {
  return settingsUsedBy(globalPlan(settings), settings);
}

}  // namespace tollway::pcb
