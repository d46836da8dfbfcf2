#pragma once

#include <cstdint>
#include <vector>

#include "engine/search/dual_ascent.hpp"
#include "engine/search/steiner_graph.hpp"
#include "engine/search/word_map.hpp"

namespace tollway::steiner {

/// A set of terminals is one machine word.
inline constexpr int maxSearchTerminals = 64;

/// The Dijkstra-Steiner algorithm of Hougardy, Silvanus and Vygen. A label is the cheapest tree
/// that hangs a set of terminals from a node. Labels grow along arcs and merge at nodes, in the
/// order of their cost plus the moats of a dual ascent that the rest of the tree has yet to cross.
/// That order never falls, so a search that is cut short still gives a bound.
class DijkstraSteiner {
 public:
  struct Outcome {
    Weight bound = 0;
    bool exact = false;
    std::vector<int> edges;  // an optimal tree, if one costs less than `ceiling`
  };

  /// Looks for a tree below `ceiling`. `depths` is DualAscent's table for `ascent`. The budget
  /// counts attempts to make a label.
  Outcome search(Region& region, const Ascent& ascent, const std::vector<Weight>& depths, Weight ceiling,
                 std::int64_t budget);

 private:
  using Mask = std::uint64_t;

  /// A terminal of a set, with moats that enclose no terminal outside it.
  struct Moat {
    int terminal;
    Weight shared;  // the width of its other moats
  };
  struct Set {
    Mask mask;
    Weight ahead;   // moats to be crossed wherever the set hangs from
    Weight hookUp;  // the set can be hung from terminals outside it at this cost
    int firstMoat;
    int endMoat;
  };
  struct Label {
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
  struct Entry {
    Weight key;
    Weight cost;
    int label;
  };

  static bool after(const Entry& a, const Entry& b);
  int setOf(Mask mask);
  Weight futureCost(const Set& set, int node) const;
  void offer(const Label& label);
  void settle(Region& region, int index);
  std::vector<int> edgesOf(int index) const;

  const std::vector<Weight>* depths_ = nullptr;
  int terminals_ = 0;
  Weight rootCost_ = 0;
  Weight ceiling_ = 0;
  std::int64_t work_ = 0;
  WordMap setIndex_;
  WordMap labelIndex_;
  std::vector<Set> sets_;
  std::vector<Moat> moats_;
  std::vector<Label> labels_;
  std::vector<std::vector<Settled>> settled_;  // by node
  std::vector<Entry> heap_;
};

}  // namespace tollway::steiner
