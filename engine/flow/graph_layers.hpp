#pragma once

#include "engine/design/graph.hpp"
#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"

namespace tollway {

/// By edge: whether the settings allow it. Vias may pass through a layer that carries no wire.
std::vector<bool> usableEdges(const Graph& graph, const Settings& settings);

/// Adds a fault for each net that uses any other edge.
void checkLayers(const Graph& graph, const GraphWiring& wiring, const Settings& settings, Outcome& outcome);

}  // namespace tollway
