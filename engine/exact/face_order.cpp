#include "engine/exact/face_order.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boyer_myrvold_planar_test.hpp>

namespace tollway::exact {

std::vector<int> faceOrder(int nodeCount, std::vector<std::pair<int, int>> edges,
                           const std::vector<int>& marked) {
  // Nodes share a face just when one more node can be joined to them all without a crossing.
  const int apex = nodeCount;
  for (const int node : marked) edges.emplace_back(node, apex);
  for (auto& [a, b] : edges) {
    if (a > b) std::swap(a, b);
  }
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());

  using Drawing = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;
  const Drawing drawing(edges.begin(), edges.end(), apex + 1);
  std::vector<std::vector<Drawing::edge_descriptor>> rotations(apex + 1);
  const bool planar =
      boost::boyer_myrvold_planarity_test(boost::boyer_myrvold_params::graph = drawing,
                                          boost::boyer_myrvold_params::embedding = rotations.data());
  if (!planar) return {};
  std::vector<int> order;
  for (const Drawing::edge_descriptor& edge : rotations[apex])
    order.push_back(static_cast<int>(std::min(boost::source(edge, drawing), boost::target(edge, drawing))));
  return order;
}

}  // namespace tollway::exact
