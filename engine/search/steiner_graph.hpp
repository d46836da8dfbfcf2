#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace tollway::steiner {

/// A cost on a Steiner graph. An edge's cost plus that of either of its ends is never negative.
using Weight = std::int64_t;

/// Above every tree's cost, and small enough that a few of them can be added.
inline constexpr Weight unreachable = std::numeric_limits<Weight>::max() / 8;

/// A pin is a set of nodes. Reaching one of them is enough, and they conduct.
using Pins = std::vector<std::vector<int>>;

struct WeightedEdge {
  int a = 0;
  int b = 0;
  Weight cost = 0;
  int id = 0;  // the caller's name for it, which is how trees are reported
};

/// An undirected graph in which a tree pays for each of its edges and, once, for each of its nodes.
class WeightedGraph {
 public:
  struct HalfEdge {
    int other;
    int id;
    Weight cost;
  };

  WeightedGraph(std::vector<Weight> nodeCosts, std::span<const WeightedEdge> edges);

  int nodeCount() const { return static_cast<int>(nodeCosts_.size()); }
  Weight nodeCost(int node) const { return nodeCosts_[node]; }
  std::span<const HalfEdge> links(int node) const {
    return {links_.data() + first_[node], links_.data() + first_[node + 1]};
  }

 private:
  std::vector<Weight> nodeCosts_;
  std::vector<std::size_t> first_;
  std::vector<HalfEdge> links_;
};

/// The part of a graph that the work on one net has touched. It grows on demand, so it is no
/// window and bounds found on it are true. Each group of pins that share nodes is merged into one
/// terminal, and the terminals are nodes 0 to terminalCount() - 1.
class Subgraph {
 public:
  /// An arc into a node. Trees point away from their root, so `cost` includes that node's own.
  struct InArc {
    int tail;
    int id;
    Weight cost;
  };
  struct ArcRange {
    int begin = -1;
    int end = -1;
  };

  void reset(const WeightedGraph& graph, const Pins& pins);

  int terminalCount() const { return static_cast<int>(firstPin_.size()); }
  int firstPinOf(int terminal) const { return firstPin_[terminal]; }
  Weight terminalCost(int terminal) const { return terminalCost_[terminal]; }
  int nodeCount() const { return static_cast<int>(ranges_.size()); }
  int arcCount() const { return static_cast<int>(arcs_.size()); }
  InArc arc(int index) const { return arcs_[index]; }

  /// The first call for a node may add nodes and arcs to the region.
  ArcRange arcsInto(int node) {
    if (ranges_[node].begin < 0) expand(node);
    return ranges_[node];
  }

 private:
  void mergePins(const Pins& pins);
  void expand(int node);
  void addArcs(int node, int graphNode, Weight nodeCost);

  const WeightedGraph* graph_ = nullptr;
  std::vector<int> local_;     // by graph node; -1 outside the region
  std::vector<int> pinNodes_;  // the graph nodes of all pins
  std::vector<int> global_;    // by region node; unused for terminals
  std::vector<int> firstPin_;
  std::vector<Weight> terminalCost_;
  std::vector<ArcRange> ranges_;
  std::vector<InArc> arcs_;
};

}  // namespace tollway::steiner
