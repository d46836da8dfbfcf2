#pragma once

#include "engine/graph/check/graph_check.hpp"
#include "engine/model/routing.hpp"

namespace tollway {

/// The state of every resource, where `wiring` is what `routing` holds. Unlike the ledger, it has the load of
/// a node with no capacity.
std::shared_ptr<const ResourceUsage> graphUsage(const Graph& graph, const GraphWiring& wiring,
                                                const GraphRules& rules, const Routing& routing);

}  // namespace tollway
