#pragma once

#include <cstdint>
#include <vector>

#include "engine/search/dijkstra_steiner.hpp"
#include "engine/search/dual_ascent.hpp"
#include "engine/search/steiner_graph.hpp"

namespace tollway::steiner {

struct BoundParams {
  int roots = 4;                       // dual ascents tried; a better one shortens the search
  std::int64_t searchBudget = 200000;  // label attempts; trades time for the largest nets' bounds
};

/// Finds a net's cheapest tree, or a true lower bound on it when the budget runs out.
/// Keep one per thread: it reuses its memory.
class ExactSteiner {
 public:
  /// `known` is the cost of some tree for these pins, or unreachable. A good one saves time.
  Bound solve(const WeightedGraph& graph, const Pins& pins, Weight known, const BoundParams& params);

 private:
  Subgraph region_;
  DualAscent dualAscent_;
  DijkstraSteiner search_;
  std::vector<Weight> depths_;
};

}  // namespace tollway::steiner
