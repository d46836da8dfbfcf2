#pragma once

#include "engine/design/graph.hpp"
#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"

namespace tollway {

/// Routes a graph. With `earlier`, changes that wiring as little as possible. Throws `Error` for a graph or
/// settings that make no sense.
Result<GraphWiring> route(const Graph& graph, const Settings& settings, Monitor& monitor,
                          const GraphWiring* earlier = nullptr);

/// Judges any router's wiring, under the settings' via cost and choice of nets.
Outcome check(const Graph& graph, const GraphWiring& wiring, const Settings& settings);

}  // namespace tollway
