#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "engine/api/settings.hpp"
#include "engine/base/random.hpp"
#include "engine/graph/data/graph.hpp"
#include "engine/graph/data/switchbox.hpp"

namespace tollway::test {

/// Walks every legal routing whose trees have only pins for leaves, one edge at a time. Widths must be 1, and
/// there must be no limits.
class EveryRouting {
 public:
  /// Returns the cost that further routings must be below.
  using Visit = std::function<double(const GraphWiring&, double cost)>;

  EveryRouting(const Graph& graph, Visit visit)
      : graph_(graph), visit_(std::move(visit)), edgesAt_(graph.nodes.size()) {
    for (std::uint32_t e = 0; e < graph.edges.size(); ++e) {
      edgesAt_[graph.edges[e].from].push_back(e);
      edgesAt_[graph.edges[e].to].push_back(e);
    }
    for (std::uint32_t r = 0; r < graph.resourceCount(); ++r) room_.push_back(graph.capacity(r));
    for (const Graph::Net& net : graph.nets) {
      std::uint64_t& pins = pins_.emplace_back();
      for (const std::uint32_t pin : net.pins) {
        room_[graph.resourceOfNode(pin)] -= (pins & bit(pin)) == 0 ? 1 : 0;
        pins |= bit(pin);
      }
    }
    wiring_.routes.resize(graph.nets.size());
    if (std::ranges::min(room_) >= 0) join(0, 0, 0);
  }

 private:
  static std::uint64_t bit(std::uint32_t node) { return std::uint64_t{1} << node; }

  void join(std::size_t net, std::uint64_t tree, double cost) {
    if (net == pins_.size()) {
      below_ = visit_(wiring_, cost);
      return;
    }
    if (tree == 0) tree = bit(graph_.nets[net].pins[0]);
    for (const std::uint32_t pin : graph_.nets[net].pins)
      if ((tree & bit(pin)) == 0) return walk(net, tree, bit(pin), pin, cost);
    join(net + 1, 0, cost);
  }

  void walk(std::size_t net, std::uint64_t tree, std::uint64_t path, std::uint32_t at, double cost) {
    for (const std::uint32_t e : edgesAt_[at]) {
      const Graph::Edge& edge = graph_.edges[e];
      const std::uint32_t next = edge.from + edge.to - at;
      const int fresh = ((tree | pins_[net]) & bit(next)) == 0 ? 1 : 0;
      Amount& nodeRoom = room_[graph_.resourceOfNode(next)];
      if ((path & bit(next)) != 0 || room_[e] == 0 || nodeRoom < fresh || cost + edge.length >= below_)
        continue;
      --room_[e], nodeRoom -= fresh;
      wiring_.routes[net].push_back(e);
      if ((tree & bit(next)) != 0)
        join(net, tree | path, cost + edge.length);
      else
        walk(net, tree, path | bit(next), next, cost + edge.length);
      wiring_.routes[net].pop_back();
      ++room_[e], nodeRoom += fresh;
    }
  }

  const Graph& graph_;
  Visit visit_;
  std::vector<std::vector<std::uint32_t>> edgesAt_;
  std::vector<Amount> room_;
  std::vector<std::uint64_t> pins_;
  GraphWiring wiring_;
  double below_ = HUGE_VAL;
};

/// Infinite if there is no legal routing.
inline double leastCostOf(const Graph& graph) {
  double least = HUGE_VAL;
  const EveryRouting walk(graph, [&](const GraphWiring& /*wiring*/, double cost) { return least = cost; });
  return least;
}

/// Each net gets two or three places on the boundary, while there are any.
inline Switchbox randomBox(Random& random, Switchbox::Model model, int columns, int rows, int nets) {
  Switchbox box{.model = model, .columns = columns, .rows = rows};
  box.layers = model == Switchbox::Model::NodeDisjoint ? 2 : 1;
  box.top = box.bottom = std::vector<int>(columns);
  box.left = box.right = std::vector<int>(rows);
  std::vector<int*> places;
  for (auto* side : {&box.top, &box.bottom, &box.left, &box.right})
    for (int& place : *side) places.push_back(&place);
  random.shuffle(places);
  for (int net = 1; net <= nets; ++net) {
    for (int pins = random.below(3) == 0 ? 3 : 2; pins > 0 && !places.empty(); --pins) {
      *places.back() = net;
      places.pop_back();
    }
  }
  return box;
}

/// The exact method in each of its forms. All but the first get no help from our own router.
inline std::vector<Settings> exactVariants() {
  std::vector<Settings> variants(7, Settings{.method = "exact"});
  for (std::size_t i = 1; i < variants.size(); ++i) {
    variants[i].phases = {"initial"};
    variants[i].exact.guidedRouting = false;
    variants[i].exact.ascentSteps = 5;
  }
  variants[0].effort = "fast";
  variants[2].exact.lpColumns = 0;
  variants[2].exact.ascentSteps = 50;
  variants[3].exact.model = "cuts";
  variants[4].exact.search = "mip";
  variants[5].exact.fixing = variants[5].exact.reducedCostFixing = variants[5].exact.crossings = false;
  ExactSettings& bare = variants[6].exact = variants[5].exact;
  bare.model = "cuts";
  bare.steinerCut = bare.steinerPartition = bare.alternatingCycle = bare.grid = bare.criticalCut =
      bare.manhattan = false;
  return variants;
}

}  // namespace tollway::test
