#include "engine/flow/route_packing.hpp"

#include "engine/check/packing_check.hpp"
#include "engine/flow/route_graph.hpp"

namespace tollway {

Result<GraphWiring> routePacking(const Graph& graph, const Settings& settings, Monitor& monitor,
                                 const GraphWiring* earlier) {
  Settings own = settings;
  if (own.phases.empty() && (own.method == "hybrid" || own.method == "exact")) {
    own.phases = {"initial", "pack"};
    // Minimax moves a kept net only when it must, and leaves `pack` little to do.
    if (earlier != nullptr && !own.warmStart) own.phases = {"initial", "minimax", "pack"};
  }
  return route(graph, own, monitor, earlier);
}

Outcome checkPacking(const Graph& graph, const GraphWiring& wiring, const Settings& settings) {
  Outcome outcome = check(graph, wiring, settings);
  checkStrayWire(graph, wiring, outcome);
  return outcome;
}

}  // namespace tollway
