#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/base/outcome.hpp"
#include "engine/graph/data/graph.hpp"

namespace tollway {

struct GraphRules {
  double viaCost = 0;        ///< added to the length of each via edge
  std::vector<bool> wanted;  ///< the nets that must be connected
};

using NodePair = std::pair<std::uint32_t, std::uint32_t>;
bool joinsPins(std::span<const NodePair> edges, const std::vector<std::uint32_t>& pins);

/// What the nets take from each resource.
std::vector<std::int64_t> graphLoads(const Graph& graph, const GraphWiring& wiring, const GraphRules& rules);

/// The status is `Routed` or `Incomplete`. An edge that a net lists twice counts once.
Outcome checkGraph(const Graph& graph, const GraphWiring& wiring, const GraphRules& rules);

/// Returns the cut if the nets that cannot avoid these edges, nodes and limits need more than they hold.
std::optional<Cut> checkGraphCut(const Graph& graph, std::span<const std::uint32_t> resources,
                                 const GraphRules& rules);

/// QOBLIB's one rule beyond a graph's: all of a net's wire must be joined to a terminal. Adds a fault for
/// each net that breaks it.
void checkStrayWire(const Graph& graph, const GraphWiring& wiring, Outcome& outcome);

}  // namespace tollway
