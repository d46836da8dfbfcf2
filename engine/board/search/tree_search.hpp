#pragma once

#include <climits>
#include <functional>
#include <optional>

#include "engine/board/search/forest.hpp"
#include "engine/board/search/path_search.hpp"

namespace tollway::pcb {

/// What the searches of one net share.
struct SearchContext {
  const BoardCostModel& costModel;
  std::span<const BoardTerminal> terminals;
  const CongestionCost& congestion;
  int margin = 0;  ///< cells that a window reaches beyond the two places to be joined
  int astarWeight = plainWeight;
  /// Called before each search, with the tree as it then stands, to bar places in the window.
  std::function<void(const Window&)> prepare = {};
  /// A search's work grows with the square of its length, so the A* weight rises by one for each so many
  /// steps.
  int stepsPerWeight = INT_MAX;
  bool crossesPlanes = false;          ///< whether to look for ways through other nets' planes
  const Corridor* corridor = nullptr;  ///< for new connections
};

/// Builds and improves trees, one path at a time.
class BoardTreeSearch {
 public:
  explicit BoardTreeSearch(const BlockageMap& blockages) : blockages_(blockages), search_(blockages) {}

  /// Joins all the parts of the tree that can be joined, the smallest first.
  void connect(const SearchContext& context, BoardTree& tree);
  /// Rips up each pending path in turn, and joins the two parts again more cheaply if it can.
  bool exchangePending(const SearchContext& context, BoardTree& tree);
  /// Does the same for the stretch around each conflict, `reach` steps to either side. On a long path that is
  /// far less work, and usually enough.
  bool exchangeAtConflicts(const SearchContext& context, BoardTree& tree, int reach);
  /// A way between two terminals, whatever else the net has. Empty if there is none.
  std::vector<GridStep> between(const SearchContext& context, const BoardTerminal& from,
                                const BoardTerminal& to);
  /// A joint, and where it lies.
  struct JoinEnd {
    int joint;
    const BoardTerminal& terminal;
  };
  /// Joins two joints for less than `bound`, if it can. Of a terminal, any copper that it is joined to will
  /// do.
  bool join(const SearchContext& context, BoardTree& tree, const std::array<JoinEnd, 2>& ends, Cost bound);

  std::int64_t expansions() const { return search_.expansions(); }

 private:
  /// Where a seed comes from: a terminal, or a step of a path.
  struct SeedOrigin {
    int terminal = -1;
    int path = -1;
    int step = 0;
    WireTypeId via = 0;  ///< of the via at that step, if the seed is on another of its layers
  };
  struct FoundPath {
    std::vector<GridStep> steps;
    std::array<SeedOrigin, 2> origins;
  };

  template <typename Belongs>
  static TreePart partOf(const SearchContext& context, const BoardTree& tree, Belongs belongs);
  template <typename Wanted, typename Visit>
  void forEachSeed(const SearchContext& context, const BoardTree& tree, const TreePart& part, Wanted wanted,
                   Visit visit) const;
  int aimAtNearest(const SearchContext& context, const BoardTree& tree, const TreePart& part,
                   const SeedSet& from, SeedSet& seedSet) const;
  std::optional<int> aim(const SearchContext& context, const BoardTree& tree, const TreePart& large,
                         const TreePart& small);
  bool aimFromSmallest(const SearchContext& context, const BoardTree& tree, Forest& forest);
  std::optional<FoundPath> link(const SearchContext& context, const BoardTree& tree, const TreePart& large,
                                const TreePart& small, const SearchLimits& limits);
  void gather(const SearchContext& context, const BoardTree& tree, const TreePart& part, const Window& view,
              int side);
  std::optional<FoundPath> linkSeedSets(const SearchContext& context, SearchLimits limits);
  Window windowOfAims(const SearchContext& context, Window window = {}) const;
  static void attach(BoardTree& tree, FoundPath link);
  bool exchange(const SearchContext& context, BoardTree& tree, std::size_t index, bool wholePath);
  bool blamed(const SearchContext& context, const BoardPath& path, std::size_t step) const;

  const BlockageMap& blockages_;
  BoardPathSearch search_;
  std::array<SeedSet, 2> seedSets_;
  std::array<std::vector<SeedOrigin>, 2> origins_;
};

}  // namespace tollway::pcb
