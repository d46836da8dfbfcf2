#pragma once

#include <string>

#include "engine/graph/data/graph.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

Graph readGraph(const Source& source);
std::string graphText(const Graph& graph);

/// With `lenient`, routes that do not fit the graph are dropped.
GraphWiring readGraphSolution(const Source& source, const Graph& graph, bool lenient);
std::string graphSolutionText(const Graph& graph, const GraphWiring& wiring);

}  // namespace tollway::io
