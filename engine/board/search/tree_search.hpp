#pragma once

#include <climits>
#include <functional>
#include <optional>

#include "engine/board/search/forest.hpp"
#include "engine/board/search/path_search.hpp"

namespace tollway::lattice {

/// One net's business with the search.
struct Journey {
  const Traveller& traveller;
  std::span<const Terminal> terminals;
  const Tariff& tariff;
  int margin = 0;  ///< cells that a window reaches beyond the two places to be joined
  int greed = plainWeight;
  /// Called before each search, with the tree as it then stands, to bar places in the window.
  std::function<void(const Window&)> prepare = {};
  /// A search's work grows with the square of its length, so greed rises by one for each so many steps.
  int stepsPerGreed = INT_MAX;
};

/// Builds and improves trees, one path at a time.
class TreeSearch {
 public:
  explicit TreeSearch(const Terrain& terrain) : terrain_(terrain), search_(terrain) {}

  /// Joins all the parts of the tree that can be joined, the smallest first.
  void connect(const Journey& journey, Tree& tree);
  /// Takes out each pending path in turn, and joins the two parts again more cheaply if it can.
  bool exchangePending(const Journey& journey, Tree& tree);
  /// Does the same for the stretch around each conflict, `reach` steps to either side. On a long path that is
  /// far less work, and usually enough.
  bool exchangeAtConflicts(const Journey& journey, Tree& tree, int reach);
  /// A way between two terminals, whatever else the net has. Empty if there is none.
  std::vector<Step> between(const Journey& journey, const Terminal& from, const Terminal& to);
  /// A joint, and where it lies.
  struct End {
    int joint;
    const Terminal& terminal;
  };
  /// Joins two joints for less than `bound`, if it can. Of a terminal, any copper that it is joined to will
  /// do.
  bool join(const Journey& journey, Tree& tree, const std::array<End, 2>& ends, Cost bound);

  std::int64_t expansions() const { return search_.expansions(); }

 private:
  using Part = TreePart;
  /// Where a seed comes from: a terminal, or a step of a path.
  struct Origin {
    int terminal = -1;
    int path = -1;
    int step = 0;
    Profile via = 0;  ///< of the via at that step, if the seed is on another of its layers
  };
  struct Link {
    std::vector<Step> steps;
    std::array<Origin, 2> origins;
  };

  template <typename Belongs>
  static Part partOf(const Journey& journey, const Tree& tree, Belongs belongs);
  template <typename Wanted, typename Visit>
  void forEachSeed(const Journey& journey, const Tree& tree, const Part& part, Wanted wanted,
                   Visit visit) const;
  int aimAtNearest(const Journey& journey, const Tree& tree, const Part& part, const Shore& from,
                   Shore& shore) const;
  std::optional<int> aim(const Journey& journey, const Tree& tree, const Part& large, const Part& small);
  bool aimFromSmallest(const Journey& journey, const Tree& tree, Forest& forest);
  std::optional<Link> link(const Journey& journey, const Tree& tree, const Part& large, const Part& small,
                           const SearchLimits& limits);
  void gather(const Journey& journey, const Tree& tree, const Part& part, const Window& view, int side);
  std::optional<Link> linkShores(const Journey& journey, const SearchLimits& limits);
  Window windowOfAims(const Journey& journey, Window window = {}) const;
  static void attach(Tree& tree, Link link);
  bool exchange(const Journey& journey, Tree& tree, std::size_t index, bool wholePath);
  bool blamed(const Journey& journey, const Path& path, std::size_t step) const;

  const Terrain& terrain_;
  PathSearch search_;
  std::array<Shore, 2> shores_;
  std::array<std::vector<Origin>, 2> origins_;
};

}  // namespace tollway::lattice
