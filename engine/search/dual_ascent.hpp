#pragma once

#include <utility>
#include <vector>

#include "engine/search/steiner_graph.hpp"

namespace tollway::steiner {

/// A solution to the dual of the directed cut relaxation, stored as the steps that build it.
/// A step widens the moat around a terminal by `width`, measured in the arc costs that earlier
/// steps left. Every tree crosses every moat on its way from the root, so the widths add up to a
/// lower bound.
struct Ascent {
  struct MoatStep {
    int terminal;
    Weight width;
  };
  int root = 0;
  std::vector<MoatStep> steps;
  Weight value = 0;  // the widths and the root's own cost; unreachable if no tree exists
};

/// Wong's dual ascent. Keep one per thread: it reuses its memory.
class DualAscent {
 public:
  /// Always widens the moat that has the fewest arcs to pay from.
  Ascent run(Subgraph& region, int root);

  /// Entry node * terminalCount + terminal is the total width of that terminal's moats which
  /// enclose the node. Nodes past the end of the table lie in none.
  void tabulateDepths(Subgraph& region, const Ascent& ascent, std::vector<Weight>& depths);

 private:
  struct Visit {
    int round = 0;
    bool inside = false;
    Weight distance = 0;
  };

  void start(Subgraph& region);
  void fitTo(const Subgraph& region);
  template <class Stop>
  Weight widen(Subgraph& region, int terminal, Weight limit, Stop stop);
  void enclose(Subgraph& region, int node, Weight distance);
  void pay(Subgraph& region, Weight width);

  std::vector<Weight> left_;  // by arc: its cost less the moats that cross it
  std::vector<Visit> visits_;
  std::vector<int> enclosed_;
  std::vector<int> level_;  // reached at no further cost, and not yet enclosed
  std::vector<std::pair<Weight, int>> heap_;
  std::vector<char> active_;
  int round_ = 0;
  int cutArcs_ = 0;
  bool joined_ = false;  // the last moat met the root or another active terminal
};

}  // namespace tollway::steiner
