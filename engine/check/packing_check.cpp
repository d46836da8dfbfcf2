#include "engine/check/packing_check.hpp"

#include <algorithm>

#include "engine/base/partition.hpp"
#include "engine/base/words.hpp"

namespace tollway {

void checkStrayWire(const Graph& graph, const GraphWiring& wiring, Outcome& outcome) {
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    const Graph::Net& net = graph.nets[n];
    Partition joined(graph.nodes.size() + 1);
    const auto terminals = static_cast<std::uint32_t>(graph.nodes.size());
    for (const std::uint32_t pin : net.pins) joined.unite(pin, terminals);
    for (const std::uint32_t e : wiring.routes[n]) joined.unite(graph.edges[e].from, graph.edges[e].to);
    const auto stray = std::ranges::find_if(wiring.routes[n], [&](std::uint32_t e) {
      return joined.find(graph.edges[e].from) != joined.find(terminals);
    });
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
