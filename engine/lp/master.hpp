#pragma once

#include "engine/lp/selection.hpp"

namespace tollway::lp {

/// The restricted master problem, Pc over a growing pool, kept in one solver so that each solve starts warm.
///
/// A column is the change from its net's *base* tree to another. So the base needs no column, a net with one
/// tree needs no row, and the columns are short. A resource gets its row once it is priced or overfull.
/// Trees may be added to the pool while this lives, but none removed.
class Master {
 public:
  /// The trees with the largest shares become the bases.
  Master(TreePool& pool, const std::vector<double>& overflowWeights, const Prices& expected,
         const Context& context);

  /// Takes in the pool's new trees and solves. On success the shares, `value` and `prices` are new.
  LpSolution solve(Algorithm algorithm);
  double value() const { return value_; }
  const Prices& prices() const { return prices_; }

  /// The net takes this tree, which was in the pool at the last solve.
  void fix(std::size_t net, std::size_t tree);
  /// Releases all fixed nets, and solves the integer program from `start`. Returns a choice that is no worse.
  std::vector<std::size_t> solveInteger(const std::vector<std::size_t>& start, int nodeLimit);

 private:
  struct NetEntry {
    std::size_t base = 0;
    int row = -1;
    std::vector<int> columns;  // by tree; -1 for the base
  };

  void addNewTrees();
  void addRows(const std::vector<std::size_t>& resources);
  void read(const std::vector<double>& values);
  std::vector<std::size_t> overfullWithoutRow() const;
  std::vector<double> valuesOf(const std::vector<std::size_t>& choice);

  TreePool& pool_;
  const std::vector<double>& overflowWeights_;
  const Context& context_;
  std::unique_ptr<Solver> solver_;
  std::vector<NetEntry> nets_;
  std::vector<double> baseLoads_;
  std::vector<int> rowOfResource_;
  std::vector<int> slackOfResource_;
  double baseWeight_ = 0;
  double value_ = 0;
  Prices prices_;
};

}  // namespace tollway::lp
