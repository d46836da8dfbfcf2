#pragma once

#include "engine/design/graph.hpp"
#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"

namespace tollway {

/// Routes a graph whose nodes or edges hold one net each. It is `route`, with the phase `pack` as the
/// default.
Result<GraphWiring> routePacking(const Graph& graph, const Settings& settings, Monitor& monitor,
                                 const GraphWiring* earlier = nullptr);

/// Judges a wiring by QOBLIB's rules.
Outcome checkPacking(const Graph& graph, const GraphWiring& wiring, const Settings& settings);

}  // namespace tollway
