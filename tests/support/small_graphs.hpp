#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "engine/base/partition.hpp"
#include "engine/base/random.hpp"
#include "engine/graph/data/graph.hpp"

/// Graphs small enough to solve by trying everything.
namespace tollway::test {

inline Graph graphOf(int nodes, std::vector<Graph::Edge> edges,
                     const std::vector<std::vector<std::uint32_t>>& nets) {
  Graph graph{.edges = std::move(edges)};
  for (int node = 0; node < nodes; ++node) graph.nodes.push_back({"v" + std::to_string(node)});
  for (const auto& pins : nets) graph.nets.push_back({"n" + std::to_string(graph.nets.size()), pins});
  return graph;
}

/// K(2,3) with unit edges, and a net between each two nodes of a side. Every cut has room, yet the four nets
/// need eight edges and there are six (Okamura and Seymour's example).
inline Graph crowdedWithoutACut() {
  std::vector<Graph::Edge> edges;
  for (std::uint32_t hub = 0; hub < 2; ++hub)
    for (std::uint32_t spoke = 2; spoke < 5; ++spoke) edges.push_back({hub, spoke, 1, 1});
  return graphOf(5, edges, {{0, 1}, {2, 3}, {3, 4}, {2, 4}});
}

/// With widths, node capacities, a limit, free edges, decimal lengths and nets of one to six pins.
inline Graph randomSmallGraph(Random& random) {
  constexpr int nodes = 7;
  Graph graph = graphOf(nodes, {}, {});
  graph.limits.push_back({"vias", random.between(1, 4)});
  const double unit = random.below(3) == 0 ? 0.1 : 1;
  for (std::uint32_t at = 1; at < 12; ++at) {
    const std::uint32_t from = at < nodes ? at : random.below(nodes);
    graph.edges.push_back({from, random.below(std::min<std::uint32_t>(at, nodes)),
                           unit * random.between(0, 6), random.between(1, 4)});
    if (random.below(5) == 0) graph.edges.back().uses = {0};
  }
  for (Graph::Node& node : graph.nodes)
    node.capacity = random.below(4) == 0 ? random.between(2, 4) : unlimited;
  for (int net = 0; net < 3; ++net) {
    graph.nets.push_back({"n" + std::to_string(net), {}, random.below(4) == 0 ? 2 : 1});
    for (int pin = random.between(1, net == 0 ? 9 : 3); pin > 0; --pin)
      graph.nets.back().pins.push_back(random.below(nodes));
  }
  return graph;
}

struct SmallTree {
  double length = 0;
  std::map<std::uint32_t, Amount> takes;  ///< by resource
};

/// Every tree that joins the net's pins and has only pins for leaves.
inline std::vector<SmallTree> allTrees(const Graph& graph, const Graph::Net& net) {
  std::vector<SmallTree> trees;
  std::uint32_t pins = 0;
  for (const std::uint32_t pin : net.pins) pins |= 1U << pin;
  for (std::uint32_t chosen = 0; chosen < 1U << graph.edges.size(); ++chosen) {
    std::uint32_t once = pins;
    std::uint32_t twice = pins;
    for (std::uint32_t rest = chosen; rest != 0; rest &= rest - 1) {
      const Graph::Edge& edge = graph.edges[std::countr_zero(rest)];
      const std::uint32_t ends = 1U << edge.from | 1U << edge.to;
      twice |= once & ends;
      once |= ends;
    }
    if (once != twice || std::popcount(once) != std::popcount(chosen) + 1) continue;
    SmallTree tree;
    bool cycle = false;
    Partition joined(graph.nodes.size());
    for (std::uint32_t rest = chosen; rest != 0; rest &= rest - 1) {
      const Graph::Edge& edge = graph.edges[std::countr_zero(rest)];
      cycle = cycle || joined.find(edge.from) == joined.find(edge.to);
      joined.unite(edge.from, edge.to);
      tree.length += edge.length;
      tree.takes[std::countr_zero(rest)] = net.width;
      for (const std::uint32_t limit : edge.uses) ++tree.takes[graph.resourceOfLimit(limit)];
    }
    for (std::uint32_t rest = once; rest != 0; rest &= rest - 1)
      tree.takes[graph.resourceOfNode(std::countr_zero(rest))] = net.width;
    if (!cycle) trees.push_back(std::move(tree));
  }
  return trees;
}

/// The least cost of a legal routing, or infinity.
inline double optimumByBruteForce(const Graph& graph) {
  std::vector<std::vector<SmallTree>> trees;
  trees.reserve(graph.nets.size());
  for (const Graph::Net& net : graph.nets) trees.push_back(allTrees(graph, net));
  std::vector<Amount> loads(graph.resourceCount());
  double best = HUGE_VAL;
  const auto extend = [&](const auto& again, std::size_t net, double length) -> void {
    if (net == trees.size()) best = std::min(best, length);
    if (length >= best) return;
    for (const SmallTree& tree : trees[net]) {
      bool fits = true;
      for (const auto& [r, amount] : tree.takes) fits = (loads[r] += amount) <= graph.capacity(r) && fits;
      if (fits) again(again, net + 1, length + tree.length);
      for (const auto& [r, amount] : tree.takes) loads[r] -= amount;
    }
  };
  extend(extend, 0, 0);
  return best;
}

}  // namespace tollway::test
