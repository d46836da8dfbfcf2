#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/lp/solver.hpp"

namespace tollway::lp {

/// Makes an empty solver, never null.
using SolverMaker = std::function<std::unique_ptr<Solver>()>;

/// An LP whose results are proofs: it keeps its own copy of the model, and checks the solver against that.
/// Bounds are useful only if every column has a finite range.
class SafeLp {
 public:
  /// Solvers have absolute tolerances, so the solver sees each cost times 2^`costExponent`. All values that
  /// go in and out here are in the model's own units.
  SafeLp(LinearProgram model, int costExponent, SolverMaker makeSolver);

  /// The exponent at which a solver tells objectives near this one apart to a part in 10^9.
  static int exponentFor(double objective);

  int columnCount() const { return static_cast<int>(columns_.size()); }
  void addRows(std::span<const Row> rows);
  void removeRows(std::span<const int> rows);
  void setColumnBounds(int column, double lower, double upper);

  /// Infeasible and CutOff are proved. With Optimal, `objective` is a proved lower bound of at most the
  /// cutoff, and the point is the solver's. Failed if no algorithm gave a result that could be confirmed.
  LpSolution solve(double cutoff, const Monitor& monitor);

  /// The best whole point below the cutoff that the solver finds. Its verdict cannot be checked.
  MipSolution findInteger(double cutoff, int nodeLimit, const Monitor& monitor);

 private:
  bool confirmInfeasible(LpSolution& claim, const Monitor& monitor) const;

  std::vector<Column> columns_;  // with the solver's costs, and without terms
  std::vector<Row> rows_;
  int costExponent_;
  SolverMaker makeSolver_;
  std::unique_ptr<Solver> solver_;
};

}  // namespace tollway::lp
