#pragma once

#include "engine/base/outcome.hpp"
#include "engine/graph/data/graph.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// Edges and nodes carry the congestion and prices. Nodes that have no place are given one. The wiring may
/// be empty.
Scene sceneOf(const Graph& graph, const GraphWiring& wiring, const Outcome& outcome);

}  // namespace tollway::report
