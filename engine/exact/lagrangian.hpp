#pragma once

#include <vector>

#include "engine/exact/choice.hpp"
#include "engine/exact/tree_table.hpp"

namespace tollway::exact {

/// A part of the search space.
struct Subproblem {
  std::vector<std::vector<Domain>> options;  ///< by net: its tree lies in one of these
  std::vector<double> prices;                ///< by resource
  double bound = 0;                          ///< on the routings in it that are within the limit

  /// Whether each net has just one domain.
  bool settled() const;
  void compact();
};

/// Capacities as prices: each net takes its cheapest tree, in patterns that do not cross. The bound needs no
/// LP solver, and the fixing that follows from it makes the LP small.
class Lagrangian {
 public:
  Lagrangian(const Problem& problem, const Crossings& crossings, const Monitor& monitor);

  /// Rules out the domains and arcs that only routings more expensive than `limit` use. False if that is all
  /// of them.
  bool fix(Subproblem& sub, double limit);

  /// Raises the bound by the volume algorithm, until it stalls or has taken `steps`. With `fixing`, narrows
  /// the subproblem on the way. False once the bound is above `limit`.
  bool ascend(Subproblem& sub, double limit, int steps, bool fixing);

  /// For each net, the domain and the tree of the last solution.
  const std::vector<int>& picks() const { return choice_.picks; }
  std::vector<std::vector<int>> trees(const Subproblem& sub);
  /// By net and resource: how much of the last ascent's average solution uses it.
  const std::vector<std::vector<float>>& shares() const { return shares_; }
  std::int64_t steps() const { return steps_; }

 private:
  class Volume;

  double evaluate(const Subproblem& sub, std::span<const double> prices, double limit);
  void findSlopes(const Subproblem& sub, std::vector<double>& slopes) const;
  void addShares(const Subproblem& sub, double weight);
  void dropClosedShares(const Subproblem& sub);
  double worthOf(std::span<const double> prices) const;
  double budgetFor(double limit, double worth) const;
  template <class Body>
  void forEachOption(const Subproblem& sub, Body body);

  const Problem& problem_;
  const Crossings& crossings_;
  const Monitor& monitor_;
  double roundingShare_;
  std::vector<TreeTable> tables_;                     // by thread
  std::vector<std::vector<Offer>> offers_;            // by net and domain
  std::vector<std::vector<std::vector<int>>> trees_;  // likewise
  PatternChoice choice_;
  std::vector<std::vector<float>> shares_;
  std::int64_t steps_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace tollway::exact
