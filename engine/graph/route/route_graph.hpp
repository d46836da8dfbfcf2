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

}  // namespace tollway
