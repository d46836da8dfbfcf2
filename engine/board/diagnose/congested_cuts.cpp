// Finding the most crowded cut of a graph is hard. But a neck is narrower than the spaces that it divides, so
// it is one of the cuts that an edge of the widest spanning tree defines, and all of those can be weighed in
// one pass.
#include <algorithm>
#include <bit>
#include <set>

#include "engine/base/partition.hpp"
#include "engine/board/diagnose/corridor_graph.hpp"

namespace tollway::pcb {
namespace {

/// The estimate of capacity overlooks obstacles that stand on some layers only, so less crowded cuts are
/// suspects too.
constexpr double suspectCongestion = 0.4;
constexpr Coord partsOfTrack = 100'000;
constexpr Coord partsForLeftover = 1'000;

/// The spanning tree of the widest gates. Rooms are numbered so that each subtree is a range that its root
/// starts.
class WidestTree {
 public:
  explicit WidestTree(const CorridorGraph& graph) : number_(graph.roomCount()) {
    const std::vector<std::vector<int>> neighbours = spanningTree(graph);
    std::vector<std::pair<int, int>> stack{{0, 0}};  // a room, and the room before it
    while (!stack.empty()) {
      const auto [room, before] = stack.back();
      stack.pop_back();
      number_[room] = static_cast<int>(parent_.size());
      addLeaf(number_[before]);
      for (const int next : neighbours[room])
        if (next != before) stack.emplace_back(next, room);
    }
    size_.assign(parent_.size(), 1);
    sumUpwards(size_);
  }

  int size() const { return static_cast<int>(parent_.size()); }
  int nodeOf(int room) const { return number_[room]; }
  bool holds(int root, int node) const { return root <= node && node < root + size_[root]; }

  int commonAncestor(int a, int b) const {
    while (!holds(a, b)) a = holds(jump_[a], b) ? parent_[a] : jump_[a];
    return a;
  }

  template <class Value>
  void sumUpwards(std::vector<Value>& values) const {
    for (int node = size() - 1; node > 0; --node) values[parent_[node]] += values[node];
  }

 private:
  static std::vector<std::vector<int>> spanningTree(const CorridorGraph& graph) {
    std::vector<CorridorGraph::CorridorGate> gates = graph.gates();
    std::ranges::stable_sort(gates, std::greater(), &CorridorGraph::CorridorGate::freeWidth);
    Partition joined(graph.roomCount());
    std::vector<std::vector<int>> neighbours(graph.roomCount());
    for (const CorridorGraph::CorridorGate& gate : gates) {
      const auto [a, b] = gate.rooms;
      if (!joined.unite(a, b)) continue;
      neighbours[a].push_back(b);
      neighbours[b].push_back(a);
    }
    return neighbours;
  }

  /// Skew-binary jump pointers reach any ancestor in a logarithmic number of steps.
  void addLeaf(int parent) {
    const bool root = parent_.empty();
    const bool even = !root && depth_[parent] - depth_[jump_[parent]] ==
                                   depth_[jump_[parent]] - depth_[jump_[jump_[parent]]];
    jump_.push_back(even ? jump_[jump_[parent]] : parent);
    depth_.push_back(root ? 0 : depth_[parent] + 1);
    parent_.push_back(parent);
  }

  std::vector<int> number_;
  std::vector<int> parent_;
  std::vector<int> jump_;
  std::vector<int> depth_;
  std::vector<int> size_;
};

/// For each node, the tracks that fit across the border of its subtree, in `partsOfTrack`. What is left over
/// in a gate counts a little, so that of two cuts that hold as many the tighter is examined.
std::vector<std::int64_t> borderCapacities(const CorridorGraph& graph, const WidestTree& tree,
                                           const Probe& probe) {
  const Coord clearance = probe.rules->board().classOf(probe.net).clearance;
  const Coord pitch = std::max<Coord>(1, probe.width + clearance);
  std::vector<std::int64_t> capacity(tree.size());
  for (const CorridorGraph::CorridorGate& gate : graph.gates()) {
    const Coord room = std::max<Coord>(0, gate.freeWidth + clearance);
    const Coord whole = room / pitch * std::popcount(probe.layers);
    const Coord tracks = whole * partsOfTrack + (whole == 0 ? 0 : room % pitch * partsForLeftover / pitch);
    const int a = tree.nodeOf(gate.rooms[0]);
    const int b = tree.nodeOf(gate.rooms[1]);
    capacity[a] += tracks;
    capacity[b] += tracks;
    capacity[tree.commonAncestor(a, b)] -= 2 * tracks;
  }
  tree.sumUpwards(capacity);
  return capacity;
}

/// The nets with terminals both in a subtree and outside it.
struct Crossers {
  std::int64_t count = 0;
  std::uint64_t fingerprint = 0;  ///< equal for equal sets of nets

  Crossers& operator+=(const Crossers& other) {
    count += other.count;
    fingerprint += other.fingerprint;
    return *this;
  }
};

std::vector<Crossers> borderCrossers(const CorridorGraph& graph, const WidestTree& tree,
                                     std::span<const std::vector<Point>> terminals) {
  std::vector<Crossers> crossers(tree.size());
  std::uint64_t mark = 1;
  int room = 0;
  for (const std::vector<Point>& places : terminals) {
    mark *= 0x9E3779B97F4A7C15;
    std::vector<int> nodes;
    for (const Point place : places) {
      room = graph.roomAt(place, room);
      nodes.push_back(tree.nodeOf(room));
    }
    std::ranges::sort(nodes);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      crossers[nodes[i]] += {1, mark};
      crossers[tree.commonAncestor(nodes[i], nodes[(i + 1) % nodes.size()])] += {-1, -mark};
    }
  }
  tree.sumUpwards(crossers);
  return crossers;
}

}  // namespace

std::vector<std::vector<LineSegment>> congestedCuts(const CorridorGraph& graph, const Probe& probe,
                                                    std::span<const std::vector<Point>> terminals,
                                                    std::size_t most) {
  const WidestTree tree(graph);
  const std::vector<std::int64_t> capacity = borderCapacities(graph, tree, probe);
  const std::vector<Crossers> crossers = borderCrossers(graph, tree, terminals);
  const auto congestion = [&](int node) {
    return geo::real(crossers[node].count) / (geo::real(capacity[node]) / partsOfTrack + 0.5);
  };
  std::vector<int> suspects;
  for (int node = 1; node < tree.size(); ++node)
    if (congestion(node) >= suspectCongestion) suspects.push_back(node);
  std::ranges::stable_sort(suspects, std::greater(), congestion);

  std::vector<std::vector<LineSegment>> cuts;
  std::set<std::uint64_t> seen;  // a long neck has many cuts with the same nets
  for (const int node : suspects) {
    if (cuts.size() == most) break;
    if (!seen.insert(crossers[node].fingerprint).second) continue;
    std::vector<LineSegment>& spans = cuts.emplace_back();
    for (const CorridorGraph::CorridorGate& gate : graph.gates())
      if (tree.holds(node, tree.nodeOf(gate.rooms[0])) != tree.holds(node, tree.nodeOf(gate.rooms[1])))
        spans.push_back(gate.span);
  }
  return cuts;
}

}  // namespace tollway::pcb
