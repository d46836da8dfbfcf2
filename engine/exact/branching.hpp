#pragma once

#include <array>
#include <map>
#include <vector>

#include "engine/exact/relaxation.hpp"

namespace tollway::exact {

/// A way to split a node into two children, neither of which holds its LP solution.
struct Split {
  enum class BranchSubject : std::uint8_t {
    Resource,  ///< it holds one net: the others keep off it, or this one does
    Arc,       ///< a tree enters a vertex once: not by the other arcs, or not by this one
    Link,      ///< the net uses the link, or does not
  };

  BranchSubject kind = BranchSubject::Resource;
  int net = 0;
  int item = 0;
  std::array<double, 2> removed{};  ///< how much of the solution each side takes away
  double price = 0;                 ///< of the resource, in typical links

  BranchNode child(const Problem& problem, BranchNode node, int side) const;
};

/// Splits on the resources that nets share; failing that, on where a net's flows meet again. The first two
/// kinds only rule out arcs, so the tree tables bound and narrow every child as they do the root.
std::vector<Split> flowSplits(const Problem& problem, const BranchNode& node, const ArcValues& usage);
/// Splits on the resources that nets share in an average of trees.
std::vector<Split> shareSplits(const Problem& problem, const Subproblem& sub,
                               const std::vector<std::vector<float>>& shares);
/// Splits on each fractional edge variable.
std::vector<Split> linkSplits(const LinkValues& point);

/// What splits have raised the bound by so far, for each unit removed.
class PseudoCosts {
 public:
  void learn(const Split& split, int side, double gain);
  bool knows(const Split& split) const;
  double score(const Split& split) const;
  static double score(double one, double other);

 private:
  struct Mean {
    double sum = 0;
    int count = 0;
  };
  using Key = std::tuple<Split::BranchSubject, int, int>;

  static Key keyOf(const Split& split, int side);

  std::map<Key, Mean> means_;
  Mean overall_;
};

}  // namespace tollway::exact
