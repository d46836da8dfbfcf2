#pragma once

#include <cstdint>
#include <vector>

#include "engine/search/dual_ascent.hpp"
#include "engine/search/steiner_graph.hpp"
#include "engine/search/word_map.hpp"

namespace tollway::steiner {

/// A set of terminals is one machine word.
inline constexpr int maxSearchTerminals = 64;

struct Bound {
  Weight value = 0;        // no tree costs less; unreachable if there is none
  bool exact = false;      // some tree costs `value`
  std::vector<int> edges;  // that tree, if it is cheaper than the one the caller knew
  int terminals = 0;       // pins, counting those that share a node as one
  Ascent ascent;           // the dual solution behind the bound, with terminals named by a pin
};

/// The Dijkstra-Steiner algorithm of Hougardy, Silvanus and Vygen. A label is the cheapest tree
/// that hangs a set of terminals from a node. Labels grow along arcs and merge at nodes, in the
/// order of their cost plus the moats of a dual ascent that the rest of the tree has yet to cross.
/// That order never falls, so a search that is cut short still gives a bound.
class DijkstraSteiner {
 public:
  /// Looks for a tree below `ceiling`, and sets the value, `exact` and the edges of `bound`. `depths` is
  /// DualAscent's table for its ascent. The budget counts attempts to make a label.
  void search(Subgraph& region, const std::vector<Weight>& depths, Weight ceiling, std::int64_t budget,
              Bound& bound);

 private:
  using Mask = std::uint64_t;

  /// A terminal of a set, with moats that enclose no terminal outside it.
  struct OwnMoats {
    int terminal;
    Weight shared;  // the width of its other moats
  };
  struct TerminalSet {
    Mask mask;
    Weight ahead;   // moats to be crossed wherever the set hangs from
    Weight hookUp;  // the set can be hung from terminals outside it at this cost
    int firstMoat;
    int endMoat;
  };
  struct PartialTree {
    Weight cost;
    int node;
    int set;
    int from;  // the label that it grew from, or -1 at a terminal
    int with;  // the label merged into `from`, or ~id of the edge that it grew along
  };
  struct Settled {
    Mask mask;
    int label;
  };
  struct HeapItem {
    Weight key;
    Weight cost;
    int label;
  };

  static bool after(const HeapItem& a, const HeapItem& b);
  int setOf(Mask mask);
  Weight futureCost(const TerminalSet& set, int node) const;
  void offer(const PartialTree& label);
  void settle(Subgraph& region, int index);
  std::vector<int> edgesOf(int index) const;

  const std::vector<Weight>* depths_ = nullptr;
  int terminals_ = 0;
  Weight rootCost_ = 0;
  Weight ceiling_ = 0;
  std::int64_t work_ = 0;
  WordIndex setIndex_;
  WordIndex labelIndex_;
  std::vector<TerminalSet> sets_;
  std::vector<OwnMoats> moats_;
  std::vector<PartialTree> labels_;
  std::vector<std::vector<Settled>> settled_;  // by node
  std::vector<HeapItem> heap_;
};

}  // namespace tollway::steiner
