#pragma once

#include "engine/base/outcome.hpp"
#include "engine/graph/data/graph.hpp"

namespace tollway {

/// QOBLIB's one rule beyond a graph's: all of a net's wire must be joined to a terminal. Adds a fault for
/// each net that breaks it.
void checkStrayWire(const Graph& graph, const GraphWiring& wiring, Outcome& outcome);

}  // namespace tollway
