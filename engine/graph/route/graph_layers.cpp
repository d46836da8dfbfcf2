#include "engine/graph/route/graph_layers.hpp"

#include <algorithm>
#include <set>

#include "engine/base/tally.hpp"
#include "engine/methods/selection.hpp"

namespace tollway {

std::vector<bool> usableEdges(const Graph& graph, const MethodSettings& settings) {
  std::set<int> numbers;
  for (const Graph::Node& node : graph.nodes) numbers.insert(node.layer);
  std::vector<std::string> names;
  for (const int number : numbers) names.push_back(std::to_string(number));
  const std::vector<bool> chosen = chosenLayers(names, settings);
  const auto allowed = [&](std::uint32_t node) {
    return settings.layers.empty() ||
           chosen[std::distance(numbers.begin(), numbers.find(graph.nodes[node].layer))];
  };
  std::vector<bool> usable;
  for (const Graph::Edge& edge : graph.edges)
    usable.push_back(edge.via || (allowed(edge.from) && allowed(edge.to)));
  return usable;
}

void checkLayers(const Graph& graph, const GraphWiring& wiring, const MethodSettings& settings,
                 Outcome& outcome) {
  const std::vector<bool> usable = usableEdges(graph, settings);
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    if (std::ranges::any_of(wiring.routes[n], [&](std::uint32_t e) { return !usable[e]; }))
      reportWrongLayer(graph.nets[n].name, outcome);
  }
}

}  // namespace tollway
