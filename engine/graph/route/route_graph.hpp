#pragma once

#include "engine/base/outcome.hpp"
#include "engine/graph/data/graph.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// Routes a graph. With `earlier`, changes that wiring as little as possible. Throws `Error` for a graph or
/// settings that make no sense.
Result<GraphWiring> routeGraph(const Graph& graph, const MethodSettings& settings, Monitor& monitor,
                               const GraphWiring* earlier = nullptr);

/// Judges any router's wiring, under the settings' via cost and choice of nets.
Outcome checkWiring(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings);

/// By edge: whether the settings allow it. Vias may pass through a layer that carries no wire.
std::vector<bool> usableEdges(const Graph& graph, const MethodSettings& settings);

/// Adds a fault for each net that uses any other edge.
void checkLayers(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings,
                 Outcome& outcome);

/// Routes a graph whose nodes or edges hold one net each. It is `routeGraph`, with the phase `pack` as the
/// default.
Result<GraphWiring> routePacking(const Graph& graph, const MethodSettings& settings, Monitor& monitor,
                                 const GraphWiring* earlier = nullptr);

/// Judges a wiring by QOBLIB's rules.
Outcome checkPacking(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings);

}  // namespace tollway
