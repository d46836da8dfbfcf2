#pragma once

#include <vector>

#include "engine/graph/data/graph.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// A place for each node: its own where it has one, and otherwise one near its neighbours.
std::vector<ScenePoint> placeNodes(const Graph& graph);

}  // namespace tollway::report
