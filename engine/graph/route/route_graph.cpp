#include "engine/graph/route/route_graph.hpp"

#include <algorithm>
#include <set>

#include "engine/base/tally.hpp"
#include "engine/graph/check/graph_check.hpp"
#include "engine/graph/route/graph_fabric.hpp"
#include "engine/graph/route/graph_usage.hpp"
#include "engine/graph/route/proof_subject.hpp"
#include "engine/methods/conclusion.hpp"
#include "engine/methods/selection.hpp"
#include "engine/methods/settings_used.hpp"
#include "engine/methods/solve.hpp"
#include "engine/proof/cuts.hpp"

namespace tollway {
namespace {

/// Graphs tend to have few nets and small capacities, so batches are small and prices move in large steps.
Plan graphPlan(const MethodSettings& settings) {
  const Effort effort = settings.effort;
  const int depth = effort == Effort::Fast ? 0 : effort == Effort::Normal ? 1 : 2;
  Plan plan;
  plan.initial.search = {.depth = depth, .batch = 16};
  plan.price.search = {.depth = depth, .batch = 16};
  plan.price.sweeps = effort == Effort::Fast ? 8 : effort == Effort::Normal ? 40 : 200;
  plan.price.firstStep = 0.4;
  plan.price.lastStep = 0.1;
  plan.price.revisit = 2;
  plan.price.compound = 0.25;
  plan.minimax.search = {.depth = depth, .batch = 16};
  plan.minimax.levelsFirst = false;
  plan.minimax.patience = effort == Effort::Fast ? 100 : effort == Effort::Normal ? 300 : 1000;
  plan.minimax.work = effort == Effort::Best ? 1e5 : 2e4;
  plan.polish = {.search = {.depth = 2 * depth, .batch = 16}, .passes = 4};
  applySettings(settings, plan);
  return plan;
}

GraphRules rulesOf(const Graph& graph, const MethodSettings& settings) {
  return {.viaCost = settings.viaCost.value_or(0), .wanted = selectedNets(settings, graph.nets)};
}

std::optional<Cut> findCut(const Graph& graph, const Routing& routing, const GraphRules& rules,
                           Monitor& monitor) {
  if ((routing.ledger().totalOverflow() == 0 && routing.open() == 0) || monitor.stopped())
    return std::nullopt;
  monitor.beginPhase("cut");
  for (const std::vector<ResourceId>& candidate : candidateCuts(*routing.fabric().network(), routing)) {
    std::vector<std::uint32_t> resources(candidate.size());
    std::ranges::transform(candidate, resources.begin(), idx<ResourceId>);
    if (std::optional<Cut> cut = checkGraphCut(graph, resources, rules)) return cut;
  }
  return std::nullopt;
}

}  // namespace

Result<GraphWiring> routeGraph(const Graph& graph, const MethodSettings& settings, Monitor& monitor,
                               const GraphWiring* earlier) {
  monitor.beginPhase("prepare");
  graph.validate();
  if (earlier != nullptr) graph.validate(*earlier);
  const Plan plan = graphPlan(settings);
  const GraphRules rules = rulesOf(graph, settings);
  // A net that is left out still holds the room that its earlier route takes.
  std::vector<bool> present = rules.wanted;
  for (std::size_t n = 0; earlier != nullptr && n < present.size(); ++n)
    present[n] = present[n] || !earlier->routes[n].empty();
  const GraphFabric fabric(graph, {present, usableEdges(graph, settings), rules.viaCost});

  Routing routing(fabric);
  Outcome found;
  found.settingsUsed = settingsUsedBy(plan, settings);
  if (std::ranges::any_of(graph.edges, &Graph::Edge::via))
    found.settingsUsed.numbers["via_cost"] = rules.viaCost;
  if (earlier != nullptr) keepRoutes(routing, fabric.routesOf(*earlier), settings, found);
  solve(routing, plan, settings, monitor, found);
  found.cut = findCut(graph, routing, rules, monitor);

  monitor.beginPhase("check");
  Result<GraphWiring> result{.wiring = fabric.wiringOf(routing.routes())};
  result.outcome = conclude(checkGraph(graph, result.wiring, rules), std::move(found), routing);
  if (settings.details) result.outcome.resources = graphUsage(graph, result.wiring, rules, routing);
  warnOfIdlePatterns(settings, graph.nets, result.outcome);
  prove(GraphProofSubject(graph, result.wiring), routing, settings, monitor, result.outcome);
  return result;
}

Outcome checkWiring(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings) {
  graph.validate();
  graph.validate(wiring);
  Outcome outcome = checkGraph(graph, wiring, rulesOf(graph, settings));
  checkLayers(graph, wiring, settings, outcome);
  outcome.settingsUsed.add({"nets", "exclude", "layers", "via_cost"});
  outcome.settingsUsed.numbers["via_cost"] = rulesOf(graph, settings).viaCost;
  return outcome;
}

std::vector<bool> usableEdges(const Graph& graph, const MethodSettings& settings) {
  std::set<int> numbers;
  for (const Graph::Node& node : graph.nodes) numbers.insert(node.layer);
  std::vector<std::string> names;
  for (const int number : numbers) names.push_back(std::to_string(number));
  const std::vector<bool> chosen = chosenLayers(names, settings);
  const auto allowed = [&](std::uint32_t node) {
    return settings.layers.empty() ||
           chosen[std::distance(numbers.begin(), numbers.find(graph.nodes[node].layer))];
  };
  std::vector<bool> usable;
  for (const Graph::Edge& edge : graph.edges)
    usable.push_back(edge.via || (allowed(edge.from) && allowed(edge.to)));
  return usable;
}

void checkLayers(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings,
                 Outcome& outcome) {
  const std::vector<bool> usable = usableEdges(graph, settings);
  for (std::size_t n = 0; n < graph.nets.size(); ++n)
    if (std::ranges::any_of(wiring.routes[n], [&](std::uint32_t e) { return !usable[e]; }))
      reportWrongLayer(graph.nets[n].name, outcome);
}

Result<GraphWiring> routePacking(const Graph& graph, const MethodSettings& settings, Monitor& monitor,
                                 const GraphWiring* earlier) {
  MethodSettings own = settings;
  if (own.phases.empty() && (own.method == "hybrid" || own.method == "exact")) {
    own.phases = {"initial", "pack"};
    // Minimax moves a kept net only when it must, and leaves `pack` little to do.
    if (earlier != nullptr && !own.warmStart) own.phases = {"initial", "minimax", "pack"};
  }
  return routeGraph(graph, own, monitor, earlier);
}

Outcome checkPacking(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings) {
  Outcome outcome = checkWiring(graph, wiring, settings);
  checkStrayWire(graph, wiring, outcome);
  return outcome;
}

}  // namespace tollway
