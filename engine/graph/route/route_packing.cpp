#include "engine/graph/route/route_packing.hpp"

#include "engine/graph/check/packing_check.hpp"
#include "engine/graph/route/route_graph.hpp"

namespace tollway {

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
