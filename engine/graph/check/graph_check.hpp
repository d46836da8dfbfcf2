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

/// The status is `Routed` or `Incomplete`. An edge that a net lists twice counts once.
Outcome checkGraph(const Graph& graph, const GraphWiring& wiring, const GraphRules& rules);

/// Returns the cut if the nets that cannot avoid these edges, nodes and limits need more than they hold.
std::optional<Cut> checkGraphCut(const Graph& graph, std::span<const std::uint32_t> resources,
                                 const GraphRules& rules);

}  // namespace tollway
