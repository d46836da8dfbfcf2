#include "engine/exact/domain.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <queue>

namespace tollway::exact {

void Domain::compact() {
  std::vector<int> numbers(vertices.size(), 0);
  numbers[root] = 1;
  for (const int sink : sinks) numbers[sink] = 1;
  std::erase_if(arcs, [](const Arc& arc) { return arc.sinks == 0; });
  for (const Arc& arc : arcs) numbers[arc.tail] = numbers[arc.head] = 1;
  int count = 0;
  for (int v = 0; v < vertexCount(); ++v) {
    if (numbers[v] == 0) continue;
    vertices[count] = vertices[v];
    numbers[v] = count++;
  }
  vertices.resize(count);
  root = numbers[root];
  for (int& sink : sinks) sink = numbers[sink];

  firstIn.assign(count + 1, 0);
  for (const Arc& arc : arcs) ++firstIn[numbers[arc.head] + 1];
  std::partial_sum(firstIn.begin(), firstIn.end(), firstIn.begin());
  std::vector<int> next = firstIn;
  std::vector<Arc> sorted(arcs.size());
  for (const Arc& arc : arcs)
    sorted[next[numbers[arc.head]]++] = {numbers[arc.tail], numbers[arc.head], arc.link, arc.sinks};
  arcs = std::move(sorted);
}

Domain wholeDomain(const Problem& problem, int net) {
  const std::vector<int>& pins = problem.nets[net].pins;
  Domain domain{.net = net, .root = pins[0], .sinks = {pins.begin() + 1, pins.end()}};
  for (int node = 0; node < problem.nodeCount(); ++node)
    domain.vertices.push_back({node, problem.resourceAt(net, node)});
  const Sinks all = (sinkBit(domain.sinkCount() - 1) << 1) - 1;
  std::vector<Sinks> beyond(problem.nodeCount(), all);
  for (int sink = 0; sink < std::min(domain.sinkCount(), 31); ++sink)
    beyond[domain.sinks[sink]] &= ~sinkBit(sink);
  for (int l = 0; l < problem.linkCount(); ++l) {
    if (!problem.network->allows(problem.nets[net].id, problem.network->links[l])) continue;
    const Problem::CostedLink& link = problem.links[l];
    if (link.b != domain.root) domain.arcs.push_back({link.a, link.b, l, beyond[link.a]});
    if (link.a != domain.root) domain.arcs.push_back({link.b, link.a, l, beyond[link.b]});
  }
  domain.compact();
  return domain;
}

void priceArcs(const Problem& problem, const Domain& domain, std::span<const double> prices,
               std::vector<double>& costs) {
  costs.resize(domain.arcs.size());
  for (int a = 0; a < domain.arcCount(); ++a) {
    const Domain::Arc& arc = domain.arcs[a];
    double cost = problem.links[arc.link].cost;
    forEachTake(problem, domain, arc,
                [&](int resource, Amount amount) { cost += prices[resource] * amount; });
    costs[a] = cost;
  }
}

std::vector<int> greedyTree(const Domain& domain, std::span<const double> costs) {
  std::vector<int> tree, onward(domain.vertices.size());
  std::vector<bool> joined(domain.vertices.size());
  joined[domain.root] = true;
  std::vector<double> distances;
  using Reached = std::pair<double, int>;
  for (const int sink : domain.sinks) {
    distances.assign(domain.vertices.size(), std::numeric_limits<double>::infinity());
    std::priority_queue<Reached, std::vector<Reached>, std::greater<>> queue;
    queue.emplace(distances[sink] = 0, sink);
    while (!queue.empty() && !joined[queue.top().second]) {
      const auto [distance, v] = queue.top();
      queue.pop();
      for (int a = domain.firstIn[v]; distance == distances[v] && a < domain.firstIn[v + 1]; ++a) {
        const Domain::Arc& arc = domain.arcs[a];
        if (arc.sinks == 0 || distance + costs[a] >= distances[arc.tail]) continue;
        onward[arc.tail] = a;
        queue.emplace(distances[arc.tail] = distance + costs[a], arc.tail);
      }
    }
    if (queue.empty()) return {};
    for (int v = queue.top().second; v != sink; joined[v] = true) {
      tree.push_back(onward[v]);
      v = domain.arcs[onward[v]].head;
    }
  }
  return tree;
}

std::vector<int> linksOf(const Domain& domain, std::span<const int> arcs) {
  std::vector<int> links;
  links.reserve(arcs.size());
  for (const int a : arcs) links.push_back(domain.arcs[a].link);
  return links;
}

}  // namespace tollway::exact
