#include "engine/board/global/global_routing.hpp"

#include <utility>

#include "engine/board/global/channel_graph.hpp"
#include "engine/graph/route/graph_fabric.hpp"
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

std::vector<ChannelLoad> loadsOf(const ChannelGraph& channels, const RoutingGrid& grid,
                                 const Ledger& ledger) {
  const CellMap& cells = channels.cells;
  std::vector<float> shares(cells.count(), -1);
  for (std::uint32_t index = 0; index < channels.graph.edges.size(); ++index) {
    const Graph::Edge& edge = channels.graph.edges[index];
    if (edge.capacity == unlimited) continue;
    const float share =
        static_cast<float>(ledger.load(ResourceId{index})) / static_cast<float>(edge.capacity);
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
                 std::vector<std::vector<int>>& corridors) {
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
    for (const NetId net : nets) corridors[idx(net)] = shared;
    any = true;
  }
  return any;
}

}  // namespace

std::vector<ChannelLoad> routeGlobally(BoardFabric& fabric, const MethodSettings& settings, Monitor& monitor,
                                       Outcome& figures) {
  const ChannelGraph channels(fabric);
  const Graph& graph = channels.graph;
  std::vector<bool> wanted;
  for (const Graph::Net& net : graph.nets) wanted.push_back(net.pins.size() > 1);
  if (graph.edges.empty() || std::ranges::count(wanted, true) == 0) return {};
  const GraphFabric graphFabric(graph,
                                {wanted, std::vector<bool>(graph.edges.size(), true), channels.viaCost});
  Routing routing(graphFabric);
  // Its progress is that of another problem than the board's, so it is not reported.
  Monitor own([&](const Progress&) {
    if (monitor.stopped()) own.cancel();
  });
  Outcome found;
  Plan plan = globalPlan(settings);
  const std::vector<std::string> later(plan.phases.begin() + 1, plan.phases.end());
  plan.phases.resize(1);
  runPhases(routing, plan, settings, own, found);
  figures.counters["channel_overflow_at_first"] =
      static_cast<double>(routing.ledger().totalOverflow()) / ChannelGraph::trackAmount;

  const std::vector<Route> first = routing.routes();
  const bool congested = routing.ledger().totalOverflow() > 0 && !later.empty() && !monitor.stopped();
  if (congested) {
    plan.phases = later;
    runPhases(routing, plan, settings, own, found);
  }
  std::vector<std::vector<int>> corridors(first.size());
  for (const NetId net : allNets(routing))
    if (routing.route(net).cost > first[idx(net)].cost)
      corridors[idx(net)] = cellsOf(channels, routing.route(net));
  // On a crowded board a whole bus may not fit one corridor.
  const bool gathered = !congested && gatherBuses(fabric, channels, routing, corridors);
  if (congested || gathered) fabric.steer(channels.cells, markupsOf(channels, routing), std::move(corridors));
  figures.counters["channel_overflow"] =
      static_cast<double>(routing.ledger().totalOverflow()) / ChannelGraph::trackAmount;
  figures.counters["nodes_in_global"] += found.counters["nodes_searched"];
  figures.counters["nodes_searched"] += found.counters["nodes_searched"];
  return loadsOf(channels, fabric.grid(), routing.ledger());
}

}  // namespace tollway::pcb
