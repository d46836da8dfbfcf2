#pragma once

#include <optional>
#include <vector>

#include "engine/analog/route/path_search.hpp"

namespace tollway::layout {

enum class TreeStyle : std::uint8_t {
  shortest,
  trunk,  ///< the paper's: a path between the two pins furthest apart, with the others joined to it
};

/// With this as `Weights::overflow`, capacities are hard: a path that costs so much counts as no path.
constexpr Cost forbiddenToll = Cost{1} << 48;

struct TreeParams {
  TreeStyle style = TreeStyle::shortest;
  int roots = 3;  ///< first pins that a thorough search grows a tree from: cheaper trees against time
};

/// Grows trees by cheapest paths, and improves them by exchanging key paths and moving branch points.
class LayoutSearcher final : public Searcher {
 public:
  /// There is a graph for each unit, and they must outlive this.
  LayoutSearcher(const TrackLattice& lattice, const std::vector<NetGraph>& graphs, Coord pitch,
                 const TreeParams& params)
      : graphs_(graphs), pitch_(pitch), params_(params), tolls_(lattice.cellCount()) {}

  bool reroute(NetId net, const Route& current, const Request& request, Route& found) override;
  std::int64_t work() const override { return paths_.work(); }

 private:
  struct ScoredTree {
    Steps steps;
    int open = 0;
    Cost value = 0;  // weighted, with the tolls

    bool betterThan(const ScoredTree& other) const {
      return std::tie(open, value) < std::tie(other.open, other.value);
    }
  };

  Box windowFor(const Steps& steps, int margin) const;
  void confine(const Box& window);
  Cost valueOf(const Steps& steps);
  std::optional<ScoredTree> complete(Steps steps, int root, Cost ceiling, int maxOpen);
  ScoredTree grow(int root);
  Steps trunk();
  bool inScope(const KeyPath& path, Scope scope) const;
  bool replace(ScoredTree& tree, const Steps& removed, bool everyRoot);
  void improve(ScoredTree& tree, Scope scope, int depth);

  const std::vector<NetGraph>& graphs_;
  Coord pitch_;
  TreeParams params_;
  const NetGraph* graph_ = nullptr;
  Cost forbidden_ = infiniteCost;
  Box window_;
  CellTolls tolls_;
  CornerSearch paths_;
};

}  // namespace tollway::layout
