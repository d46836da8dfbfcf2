#include "engine/graph/check/graph_check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/partition.hpp"
#include "engine/base/tally.hpp"
#include "engine/base/vectors.hpp"
#include "engine/base/words.hpp"

namespace tollway {
namespace {

/// Calls visit(net, resource, amount) for all that the wiring takes.
template <class Visit>
void forEachTaking(const Graph& graph, const GraphWiring& wiring, const GraphRules& rules, Visit visit) {
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    const Graph::Net& net = graph.nets[n];
    const std::vector<std::uint32_t> edges = distinct(wiring.routes[n]);
    if (!rules.wanted[n] && edges.empty()) continue;
    std::vector<std::uint32_t> nodes = net.pins;
    for (const std::uint32_t e : edges) nodes.insert(nodes.end(), {graph.edges[e].from, graph.edges[e].to});
    for (const std::uint32_t node : distinct(std::move(nodes)))
      visit(net, graph.resourceOfNode(node), net.width);
    for (const std::uint32_t e : edges) {
      visit(net, e, net.width);
      for (const std::uint32_t limit : graph.edges[e].uses) visit(net, graph.resourceOfLimit(limit), 1);
    }
  }
}

}  // namespace

bool joinsPins(std::span<const NodePair> edges, const std::vector<std::uint32_t>& pins) {
  std::vector<std::uint32_t> nodes = pins;
  for (const auto& [a, b] : edges) nodes.insert(nodes.end(), {a, b});
  sortUnique(nodes);
  const auto local = [&](std::uint32_t node) {
    return static_cast<int>(std::ranges::lower_bound(nodes, node) - nodes.begin());
  };
  Partition joined(nodes.size());
  for (const auto& [a, b] : edges) joined.unite(local(a), local(b));
  return std::ranges::all_of(
      pins, [&](std::uint32_t pin) { return joined.find(local(pin)) == joined.find(local(pins[0])); });
}

std::vector<std::int64_t> graphLoads(const Graph& graph, const GraphWiring& wiring, const GraphRules& rules) {
  std::vector<std::int64_t> loads(graph.resourceCount());
  forEachTaking(graph, wiring, rules,
                [&](const Graph::Net& /*net*/, std::uint32_t r, Amount amount) { loads[r] += amount; });
  return loads;
}

Outcome checkGraph(const Graph& graph, const GraphWiring& wiring, const GraphRules& rules) {
  Outcome outcome{.nets = static_cast<std::int64_t>(graph.nets.size())};
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    std::vector<NodePair> ends;
    for (const std::uint32_t e : wiring.routes[n]) ends.emplace_back(graph.edges[e].from, graph.edges[e].to);
    if (rules.wanted[n] && !joinsPins(ends, graph.nets[n].pins)) reportOpenNet(graph.nets[n].name, outcome);
    for (const std::uint32_t e : distinct(wiring.routes[n])) {
      const Graph::Edge& edge = graph.edges[e];
      outcome.cost += edge.length + (edge.via ? rules.viaCost : 0);
      outcome.wirelength += edge.via ? 0 : edge.length;
      outcome.vias += edge.via ? 1 : 0;
    }
  }
  const std::vector<std::int64_t> loads = graphLoads(graph, wiring, rules);
  tallyOverflow(
      loads, [&](std::uint32_t r) { return graph.capacity(r); },
      [&](std::uint32_t r) { return graph.resourceName(r); }, outcome);
  if (!outcome.hotSpots.empty()) {
    forEachTaking(
        graph, wiring, rules,
        [&](const Graph::Net& net, std::uint32_t r, Amount /*amount*/) { blameNet(r, net.name, outcome); });
  }
  settleStatus(outcome);
  return outcome;
}

std::optional<Cut> checkGraphCut(const Graph& graph, std::span<const std::uint32_t> resources,
                                 const GraphRules& rules) {
  Cut cut{.ids = distinct(std::vector(resources.begin(), resources.end()))};
  std::vector<bool> inCut(graph.resourceCount());
  for (const std::uint32_t r : cut.ids) {
    inCut[r] = true;
    cut.capacity += graph.capacity(r);
    cut.resources.push_back(graph.resourceName(r));
  }
  const auto isCutNode = [&](std::uint32_t node) { return inCut[graph.resourceOfNode(node)]; };
  const auto isCutLimit = [&](std::uint32_t limit) { return inCut[graph.resourceOfLimit(limit)]; };
  Partition sides(graph.nodes.size());
  for (std::uint32_t e = 0; e < graph.edges.size(); ++e) {
    const Graph::Edge& edge = graph.edges[e];
    if (!inCut[e] && !isCutNode(edge.from) && !isCutNode(edge.to) &&
        std::ranges::none_of(edge.uses, isCutLimit))
      sides.unite(edge.from, edge.to);
  }

  // A net that crosses by way of a limit takes only 1 from the cut, however wide it is.
  const bool hasLimit = !cut.ids.empty() && cut.ids.back() >= graph.resourceOfLimit(0);
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    const Graph::Net& net = graph.nets[n];
    if (!rules.wanted[n]) continue;
    const auto onCut = std::ranges::count_if(distinct(net.pins), isCutNode);
    const bool split = std::ranges::any_of(
        net.pins, [&](std::uint32_t pin) { return sides.find(pin) != sides.find(net.pins[0]); });
    if (onCut == 0 && !split) continue;
    cut.demand += onCut > 0 ? onCut * net.width : hasLimit ? 1 : net.width;
    cut.nets.push_back(net.name);
  }
  if (cut.demand <= cut.capacity) return std::nullopt;
  cut.description = cut.ids.empty()       ? "the gap between pins that no edges join"
                    : cut.ids.size() == 1 ? cut.resources[0]
                                          : fmt::format("a cut of {} resources", cut.ids.size());
  return cut;
}

void checkStrayWire(const Graph& graph, const GraphWiring& wiring, Outcome& outcome) {
  std::vector<int> places(graph.nodes.size());  // in the net at hand, from 1; its terminals share 0
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    const Graph::Net& net = graph.nets[n];
    int count = 1;
    for (const std::uint32_t e : wiring.routes[n]) {
      places[graph.edges[e].from] = count++;
      places[graph.edges[e].to] = count++;
    }
    for (const std::uint32_t pin : net.pins) places[pin] = 0;
    Partition joined(count);
    for (const std::uint32_t e : wiring.routes[n])
      joined.unite(places[graph.edges[e].from], places[graph.edges[e].to]);
    const auto stray = std::ranges::find_if(
        wiring.routes[n], [&](std::uint32_t e) { return joined.find(places[graph.edges[e].from]) != 0; });
    if (stray == wiring.routes[n].end()) continue;
    outcome.findings.push_back({.kind = "stray_wire",
                                .message = "Net " + inQuotes(net.name) + " has wire at node " +
                                           graph.nodes[graph.edges[*stray].from].name +
                                           " that reaches no terminal.",
                                .nets = {net.name},
                                .fault = true});
    outcome.status = Status::Incomplete;
  }
}

}  // namespace tollway
