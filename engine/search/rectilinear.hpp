#pragma once

#include <span>
#include <vector>

#include "engine/search/full_trees.hpp"

namespace tollway {

/// Finds the branch points of short rectilinear Steiner trees. It picks full trees greedily, then tries each
/// one that was left out in place of those it conflicts with. A heuristic, though nearly always optimal.
/// Unlike a lookup table it needs no data files, takes any number of pins, and can count vias.
class RectilinearSteiner {
 public:
  /// `terminals` are distinct. Each pass tries every swap once: shorter trees against time.
  void build(std::span<const PlanePoint> terminals, int passes, ViaMetric metric = {});

  /// The terminals, then the branch points.
  const std::vector<PlanePoint>& points() const { return points_; }
  /// The tree's edges join each point but the first to its parent. `order` has parents first.
  const std::vector<int>& parents() const { return parents_; }
  const std::vector<int>& order() const { return order_; }
  int length() const;

 private:
  struct Concatenation {
    std::vector<int> trees;
    int gain = 0;
  };

  void span(std::span<const PlanePoint> points, int terminals);
  void spanNearPairs(std::span<const PlanePoint> points, int terminals);
  void addBranchesInPieces(int passes);
  void addBranches(std::span<const PlanePoint> terminals, int passes);
  void rankFullTrees();
  void take(int tree, Concatenation& choice);
  void fillGreedily(Concatenation& choice, std::uint64_t near);

  std::vector<PlanePoint> points_, branches_;
  std::vector<int> parents_, order_, reach_;
  std::vector<FullTree> listed_;
  std::vector<const FullTree*> trees_;
  std::vector<int> open_;
  Bottlenecks spanning_, joined_;
  Concatenation best_, trial_;
  ViaMetric metric_;
};

}  // namespace tollway
