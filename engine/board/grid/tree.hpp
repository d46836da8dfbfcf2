#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/board/grid/cost_model.hpp"
#include "engine/model/route.hpp"

namespace tollway::pcb {

/// A site where a path may start or end, and what it costs to do so.
struct Seed {
  GridSite site;
  int cost = 0;
};

/// Copper that already conducts as one, such as a pad: a path may end at any of its seeds.
struct BoardTerminal {
  std::vector<Seed> seeds;  ///< ordered by layer, row and column
  Window window;

  /// Orders the seeds, keeps the cheapest at each site, and sets the window.
  static BoardTerminal of(std::vector<Seed> seeds);
  GridSite cheapestSite() const { return std::ranges::min(seeds, {}, &Seed::cost).site; }
  /// What it costs to end a path at one of its sites.
  int entryCost(GridSite site) const;
};

/// A key path. Its ends are joints: the terminals by their numbers, and after them the branch points.
struct BoardPath {
  std::vector<GridStep> steps;  ///< the first one's wire type means nothing
  std::array<int, 2> ends{};
  /// Not 0 for a strand of a differential pair. Its inner steps are then the pair's centre line, and it runs
  /// on that side of them (1 is towards +y of a line along +x). Other paths join it only at its ends.
  int side = 0;
  bool pending = false;  ///< still to be ripped up by the present search; not part of a route
  Window window;

  GridSite siteAt(int end) const { return (end == 0 ? steps.front() : steps.back()).site; }
  void measure();
  void reverse();
};

/// One net's paths: a tree, or a forest while connections are open.
class BoardTree {
 public:
  explicit BoardTree(int terminals) : terminals_(terminals), joints_(terminals) {}

  const std::vector<BoardPath>& paths() const { return paths_; }
  std::vector<BoardPath>& paths() { return paths_; }
  bool isTerminal(int joint) const { return joint < terminals_; }
  int newJoint() { return joints_++; }

  void add(BoardPath path);
  BoardPath take(std::size_t index);
  /// The joint at a step of a path. If there is none, the path is cut there, and its second part goes last.
  int jointAt(std::size_t index, std::size_t step);
  /// Drops paths that lead nowhere, and makes one of any two that alone meet at a branch point.
  void simplify();

  /// For each joint, the lowest joint that paths join it to.
  std::vector<int> components() const;
  /// The connections still to make.
  int open() const;

  void encode(const BoardLattice& lattice, std::vector<StepId>& words) const;
  /// Reads what `encode` wrote from the front of `words`, and moves `words` past it.
  static BoardTree decode(const BoardLattice& lattice, int terminals, std::span<const StepId>& words);
  /// Calls `visit(words)` for the words that give each path's side and steps, in any number of encoded trees.
  template <typename Visit>
  static void forEachEncodedPath(std::span<const StepId> words, Visit visit);
  /// Such words are the side, the number of steps, and the steps.
  static BoardPath decodeSteps(const BoardLattice& lattice, StepId side, std::span<const StepId> steps);
  static constexpr StepId noSide{1};

 private:
  /// A path is encoded as its two ends, its side, its number of steps, and the steps.
  static std::span<const StepId> takeEncodedPath(std::span<const StepId>& words) {
    const std::span<const StepId> path = words.subspan(2, 2 + idx(words[3]));
    words = words.subspan(2 + path.size());
    return path;
  }

  void mergeAt(int joint);

  int terminals_;
  int joints_;
  std::vector<BoardPath> paths_;
};

template <typename Visit>
void BoardTree::forEachEncodedPath(std::span<const StepId> words, Visit visit) {
  while (!words.empty()) {
    const std::uint32_t paths = idx(words.front());
    words = words.subspan(1);
    for (std::uint32_t path = 0; path < paths; ++path) visit(takeEncodedPath(words));
  }
}

/// What a path costs before tolls, with its entries into terminals.
Cost costOf(const BlockageMap& blockages, const BoardCostModel& costModel,
            std::span<const BoardTerminal> terminals, const BoardTree& tree, const BoardPath& path);

/// The most nodes that a route's words can name.
inline constexpr GridNode maxNodes = GridNode{1} << 26;

}  // namespace tollway::pcb
