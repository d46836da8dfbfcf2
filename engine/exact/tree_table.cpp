#include "engine/exact/tree_table.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

namespace tollway::exact {
namespace {

constexpr double noTree = std::numeric_limits<double>::infinity();
/// Labels that the search may try on a large net: its bound against time.
constexpr std::int64_t largeNetLabels = 20'000;
/// A large net's costs are rounded down so that a good tree has about this weight.
constexpr double largeNetWeight = 0x1p30;

/// Doubles that are not negative are in the same order as their bits.
KeyedNode entryOf(double cost, int vertex) {
  return {std::bit_cast<Cost>(cost), static_cast<std::uint32_t>(vertex), 0};
}

bool carries(const Domain::Arc& arc, Sinks set) { return (arc.sinks & set) == set; }

}  // namespace

std::int64_t TreeTable::workOf(const Domain& domain) {
  if (domain.sinkCount() <= maxSinks) return std::int64_t{domain.arcCount()} << domain.sinkCount();
  return 8 * (std::int64_t{domain.arcCount()} * domain.sinkCount() + largeNetLabels);
}

double TreeTable::cheapest(const Problem& problem, const Domain& domain, std::span<const double> prices,
                           std::vector<int>& tree) {
  priceArcs(problem, domain, prices, costs_);
  tree.clear();
  if (domain.sinkCount() > maxSinks) return boundLarge(problem, domain, prices, tree);
  fillBelow(domain, true);
  const double cost = row(below_, all_)[domain.root];
  if (cost != noTree) trace(domain, all_, domain.root, tree);
  return cost;
}

void TreeTable::fillBelow(const Domain& domain, bool rootOnly) {
  size_ = domain.vertices.size();
  all_ = (Sinks{1} << domain.sinkCount()) - 1;
  below_.assign((all_ + 1) * size_, noTree);
  onward_.assign(below_.size(), -1);
  for (Sinks set = 1; set <= all_; ++set) {
    const std::span<double> best = row(below_, set);
    queue_.clear();
    if (std::has_single_bit(set)) {
      const int sink = domain.sinks[std::countr_zero(set)];
      queue_.push(entryOf(best[sink] = 0, sink));
    } else {
      for (Sinks part = (set - 1) & set; part > (set ^ part); part = (part - 1) & set) {
        const std::span<double> one = row(below_, part), other = row(below_, set ^ part);
        for (std::size_t v = 0; v < size_; ++v) best[v] = std::min(best[v], one[v] + other[v]);
      }
      // A fork that a neighbour's beats need not wait in the queue: it is reached from there.
      out_.assign(size_, 1);
      for (int a = 0; a < domain.arcCount(); ++a) {
        const Domain::Arc& arc = domain.arcs[a];
        if (carries(arc, set) && best[arc.head] + costs_[a] < best[arc.tail]) out_[arc.tail] = 0;
      }
      for (int v = 0; v < domain.vertexCount(); ++v)
        if (out_[v] != 0 && best[v] != noTree) queue_.push(entryOf(best[v], v));
    }
    spreadBack(domain, set, rootOnly && set == all_ ? domain.root : -1);
  }
}

void TreeTable::spreadBack(const Domain& domain, Sinks set, int goal) {
  const std::span<double> best = row(below_, set);
  while (!queue_.empty()) {
    const KeyedNode top = queue_.pop();
    const double cost = best[top.node];
    if (std::bit_cast<Cost>(cost) != top.key) continue;
    if (static_cast<int>(top.node) == goal) return;
    for (int a = domain.firstIn[top.node]; a < domain.firstIn[top.node + 1]; ++a) {
      const Domain::Arc& arc = domain.arcs[a];
      if (!carries(arc, set) || cost + costs_[a] >= best[arc.tail]) continue;
      onward_[set * size_ + arc.tail] = a;
      queue_.push(entryOf(best[arc.tail] = cost + costs_[a], arc.tail));
    }
  }
}

void TreeTable::trace(const Domain& domain, Sinks set, int vertex, std::vector<int>& tree) {
  for (int a = 0; (a = onward_[set * size_ + vertex]) >= 0; vertex = domain.arcs[a].head) tree.push_back(a);
  for (Sinks part = (set - 1) & set; part != 0; part = (part - 1) & set) {
    if (row(below_, part)[vertex] + row(below_, set ^ part)[vertex] > row(below_, set)[vertex]) continue;
    trace(domain, part, vertex, tree);
    return trace(domain, set ^ part, vertex, tree);
  }
}

void TreeTable::narrow(const Problem& problem, Domain& domain, std::span<const double> prices, double limit) {
  if (domain.sinkCount() > maxSinks) return;
  priceArcs(problem, domain, prices, costs_);
  fillBelow(domain, false);
  fillAbove(domain, limit);
  for (int a = 0; a < domain.arcCount(); ++a) {
    Domain::Arc& arc = domain.arcs[a];
    Sinks open = 0;
    for (Sinks set = arc.sinks; set != 0; set = (set - 1) & arc.sinks)
      if (above_[set * size_ + arc.tail] + costs_[a] + below_[set * size_ + arc.head] <= limit) open |= set;
    arc.sinks = open;
  }
}

void TreeTable::fillAbove(const Domain& domain, double limit) {
  firstOut_.assign(size_ + 2, 0);
  for (const Domain::Arc& arc : domain.arcs) ++firstOut_[arc.tail + 2];
  std::partial_sum(firstOut_.begin(), firstOut_.end(), firstOut_.begin());
  out_.resize(domain.arcs.size());
  for (int a = 0; a < domain.arcCount(); ++a) out_[firstOut_[domain.arcs[a].tail + 1]++] = a;

  above_.assign(below_.size(), noTree);
  row(above_, all_)[domain.root] = 0;
  for (Sinks set = all_; set != 0; --set) {
    const std::span<double> best = row(above_, set);
    const Sinks others = all_ ^ set;
    for (Sinks part = others; part != 0; part = (part - 1) & others) {
      const std::span<double> both = row(above_, set | part), beside = row(below_, part);
      for (std::size_t v = 0; v < size_; ++v) best[v] = std::min(best[v], both[v] + beside[v]);
    }
    spreadOn(domain, set, limit);
  }
}

void TreeTable::spreadOn(const Domain& domain, Sinks set, double limit) {
  const std::span<double> best = row(above_, set), rest = row(below_, set);
  queue_.clear();
  for (int v = 0; v < domain.vertexCount(); ++v)
    if (best[v] + rest[v] <= limit) queue_.push(entryOf(best[v], v));
  while (!queue_.empty()) {
    const KeyedNode top = queue_.pop();
    const double cost = best[top.node];
    if (std::bit_cast<Cost>(cost) != top.key) continue;
    for (int at = firstOut_[top.node]; at < firstOut_[top.node + 1]; ++at) {
      const Domain::Arc& arc = domain.arcs[out_[at]];
      const double further = cost + costs_[out_[at]];
      if (carries(arc, set) && further < best[arc.head] && further + rest[arc.head] <= limit)
        queue_.push(entryOf(best[arc.head] = further, arc.head));
    }
  }
}

double TreeTable::boundLarge(const Problem& problem, const Domain& domain, std::span<const double> prices,
                             std::vector<int>& tree) {
  tree = greedyTree(domain, costs_);
  if (tree.empty()) return noTree;
  double known = 0;
  for (const int a : tree) known += costs_[a];
  if (known == 0) return 0;
  const auto weightOf = [&](double cost) {
    return static_cast<steiner::Weight>(std::min(cost / known, 2.0) * largeNetWeight);
  };
  const auto tollAt = [&](int v) {
    return prices[domain.vertices[v].resource] * problem.nets[domain.net].width;
  };
  std::vector<steiner::Weight> tolls(domain.vertices.size());
  for (int v = 0; v < domain.vertexCount(); ++v) tolls[v] = weightOf(tollAt(v));
  std::vector<steiner::WeightedEdge> edges;
  std::vector<int> listed(problem.links.size(), -1);  // the tail of the link's last arc
  for (int a = 0; a < domain.arcCount(); ++a) {
    const Domain::Arc& arc = domain.arcs[a];
    if (arc.sinks == 0 || std::exchange(listed[arc.link], arc.tail) >= 0) continue;
    edges.push_back({arc.tail, arc.head, weightOf(std::max(0.0, costs_[a] - tollAt(arc.head))), arc.link});
  }
  steiner::Pins pins{{domain.root}};
  for (const int sink : domain.sinks) pins.push_back({sink});
  const steiner::Bound bound = large_.solve(steiner::WeightedGraph(std::move(tolls), edges), pins,
                                            weightOf(known), {.roots = 1, .searchBudget = largeNetLabels});
  if (!bound.edges.empty()) {
    for (const int link : bound.edges) listed[link] = -1;
    for (int a = 0; a < domain.arcCount(); ++a) costs_[a] = listed[domain.arcs[a].link] < 0 ? 0 : costs_[a];
    tree = greedyTree(domain, costs_);
  }
  return std::min(known, static_cast<double>(bound.value) / largeNetWeight * known);
}

}  // namespace tollway::exact
