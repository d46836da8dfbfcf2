#include "engine/graph/check/packing_check.hpp"

#include <algorithm>

#include "engine/base/partition.hpp"
#include "engine/base/words.hpp"

namespace tollway {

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
