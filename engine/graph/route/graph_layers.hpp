#pragma once

#include "engine/base/outcome.hpp"
#include "engine/graph/data/graph.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// By edge: whether the settings allow it. Vias may pass through a layer that carries no wire.
std::vector<bool> usableEdges(const Graph& graph, const MethodSettings& settings);

/// Adds a fault for each net that uses any other edge.
void checkLayers(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings,
                 Outcome& outcome);

}  // namespace tollway
