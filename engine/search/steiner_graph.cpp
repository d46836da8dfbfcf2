#include "engine/search/steiner_graph.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/base/partition.hpp"

namespace tollway::steiner {

WeightedGraph::WeightedGraph(std::vector<Weight> nodeCosts, std::span<const WeightedEdge> edges)
    : nodeCosts_(std::move(nodeCosts)), first_(nodeCosts_.size() + 1, 0), links_(2 * edges.size()) {
  for (const WeightedEdge& edge : edges) {
    ++first_[edge.a];
    ++first_[edge.b];
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  for (const WeightedEdge& edge : edges) {
    links_[--first_[edge.a]] = {edge.b, edge.id, edge.cost};
    links_[--first_[edge.b]] = {edge.a, edge.id, edge.cost};
  }
}

void Subgraph::reset(const WeightedGraph& graph, const Pins& pins) {
  for (const auto* touched : {&pinNodes_, &global_})
    for (const int node : *touched) local_[node] = -1;
  graph_ = &graph;
  local_.resize(std::max<std::size_t>(local_.size(), graph.nodeCount()), -1);
  arcs_.clear();
  mergePins(pins);
  global_.assign(terminalCount(), pinNodes_.empty() ? 0 : pinNodes_.front());
  ranges_.assign(terminalCount(), {});
}

void Subgraph::mergePins(const Pins& pins) {
  Partition groups(pins.size());
  pinNodes_.clear();
  for (int pin = 0; pin < std::ssize(pins); ++pin) {
    for (const int node : pins[pin]) {
      if (local_[node] < 0) {
        local_[node] = pin;
        pinNodes_.push_back(node);
      }
      groups.unite(pin, local_[node]);
    }
  }
  firstPin_.clear();
  terminalCost_.clear();
  std::vector<int> terminalOf(pins.size(), -1);
  for (int& node : pinNodes_) {
    const int pin = groups.find(local_[node]);
    if (terminalOf[pin] < 0) {
      terminalOf[pin] = terminalCount();
      firstPin_.push_back(pin);
      terminalCost_.push_back(unreachable);
    }
    const int terminal = local_[node] = terminalOf[pin];
    terminalCost_[terminal] = std::min(terminalCost_[terminal], graph_->nodeCost(node));
  }
}

void Subgraph::expand(int node) {
  const int begin = arcCount();
  if (node >= terminalCount()) {
    addArcs(node, global_[node], graph_->nodeCost(global_[node]));
  } else {
    for (const int member : pinNodes_)
      if (local_[member] == node) addArcs(node, member, terminalCost_[node]);
  }
  ranges_[node] = {begin, arcCount()};
}

void Subgraph::addArcs(int node, int graphNode, Weight nodeCost) {
  for (const WeightedGraph::HalfEdge& link : graph_->links(graphNode)) {
    int& tail = local_[link.other];
    if (tail < 0) {
      tail = nodeCount();
      global_.push_back(link.other);
      ranges_.emplace_back();
    }
    if (tail != node) arcs_.push_back({tail, link.id, link.cost + nodeCost});
  }
}

}  // namespace tollway::steiner
