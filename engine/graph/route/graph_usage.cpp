#include "engine/graph/route/graph_usage.hpp"

#include "engine/methods/conclusion.hpp"

namespace tollway {

std::shared_ptr<const ResourceUsage> graphUsage(const Graph& graph, const GraphWiring& wiring,
                                                const GraphRules& rules, const Routing& routing) {
  ResourceUsage usage = *resourceUsage(routing, std::bind_front(&Graph::resourceName, graph));
  const std::vector<std::int64_t> loads = graphLoads(graph, wiring, rules);
  usage.loads.assign(loads.begin(), loads.end());
  return std::make_shared<const ResourceUsage>(std::move(usage));
}

}  // namespace tollway
