#pragma once

#include "engine/base/outcome.hpp"
#include "engine/graph/data/graph.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// Routes a graph whose nodes or edges hold one net each. It is `routeGraph`, with the phase `pack` as the
/// default.
Result<GraphWiring> routePacking(const Graph& graph, const MethodSettings& settings, Monitor& monitor,
                                 const GraphWiring* earlier = nullptr);

/// Judges a wiring by QOBLIB's rules.
Outcome checkPacking(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings);

}  // namespace tollway
