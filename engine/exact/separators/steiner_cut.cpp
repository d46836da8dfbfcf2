// Steiner cut inequalities: a net uses at least one link out of any set that holds some of its pins and not
// all.

#include <algorithm>

#include "engine/exact/separators/separator.hpp"

namespace tollway::exact {
namespace {

constexpr double minResidue = 1e-7;

/// Pushes at most one unit between two nodes. That takes a few short searches of the point's support, where a
/// general maximum flow would first have to copy the graph.
class UnitFlow {
 public:
  UnitFlow(const Problem& problem, std::span<const double> capacities, const std::vector<bool>& closed)
      : problem_(problem), capacities_(capacities), closed_(closed) {}

  /// The nodes that `source` still reaches once no more can flow, or nothing if a whole unit arrives.
  std::vector<bool> sourceSide(int source, int sink) {
    flows_.assign(capacities_.size(), 0);
    for (double missing = 1; missing > minResidue;) {
      std::vector<bool> reached = search(source, sink);
      if (!reached[sink]) return reached;
      double push = missing;
      for (int v = sink; v != source; v = problem_.links[via_[v]].other(v))
        push = std::min(push, residue(via_[v], v));
      for (int v = sink; v != source; v = problem_.links[via_[v]].other(v))
        flows_[via_[v]] += problem_.links[via_[v]].b == v ? push : -push;
      missing -= push;
    }
    return {};
  }

 private:
  double residue(int link, int head) const {
    return capacities_[link] - (problem_.links[link].b == head ? flows_[link] : -flows_[link]);
  }

  std::vector<bool> search(int source, int sink) {
    std::vector<bool> reached(problem_.nodeCount());
    via_.resize(reached.size());
    std::vector<int> queue{source};
    reached[source] = true;
    for (std::size_t at = 0; at < queue.size() && !reached[sink]; ++at) {
      for (const int l : problem_.linksAt[queue[at]]) {
        const int next = problem_.links[l].other(queue[at]);
        if (reached[next] || residue(l, next) < minResidue || (!closed_.empty() && closed_[next])) continue;
        reached[next] = true;
        via_[next] = l;
        queue.push_back(next);
      }
    }
    return reached;
  }

  const Problem& problem_;
  std::span<const double> capacities_;
  const std::vector<bool>& closed_;
  std::vector<double> flows_;  // by link, from a to b
  std::vector<int> via_;
};

}  // namespace

std::vector<Inequality> violatedCuts(const Problem& problem, const LinkValues& point, int net,
                                     const std::vector<bool>& closed) {
  const std::vector<int>& pins = problem.nets[net].pins;
  std::vector<Inequality> found;
  std::vector<std::vector<bool>> sides;
  UnitFlow flow(problem, point[net], closed);
  for (std::size_t i = 1; i < pins.size(); ++i) {
    // The cuts nearest to either end, so that the two close in on each other.
    for (const auto& [from, to] : {std::pair(pins[0], pins[i]), std::pair(pins[i], pins[0])}) {
      const std::vector<bool> side = flow.sourceSide(from, to);
      if (side.empty()) break;
      if (std::ranges::count(sides, side) > 0) continue;
      sides.push_back(side);
      Inequality cut{.least = 1};
      cut.addLinks(problem, net, [&](int l) {
        const Problem::CostedLink& link = problem.links[l];
        return side[link.a] != side[link.b] && (closed.empty() || (!closed[link.a] && !closed[link.b]));
      });
      if (cut.violatedBy(point)) found.push_back(std::move(cut));
    }
  }
  return found;
}

std::vector<Inequality> separateSteinerCuts(const Problem& problem, const LinkValues& point) {
  std::vector<Inequality> found;
  for (int net = 0; net < problem.netCount(); ++net)
    std::ranges::move(violatedCuts(problem, point, net, {}), std::back_inserter(found));
  return found;
}

}  // namespace tollway::exact
