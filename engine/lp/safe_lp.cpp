#include "engine/lp/safe_lp.hpp"

#include <cmath>
#include <utility>

#include "engine/lp/safe_bound.hpp"

namespace tollway::lp {
namespace {

/// The solver sees objectives near 2^this: far above its tolerances of 1e-7, and with its rounding error
/// far below them.
constexpr int objectiveExponent = 18;
/// In the solver's units. If the duals prove less than this below its optimum, another algorithm has a go.
constexpr double maxDualGap = 1e-4;

}  // namespace

SafeLp::SafeLp(LinearProgram model, int costExponent, SolverMaker makeSolver)
    : costExponent_(costExponent), makeSolver_(std::move(makeSolver)), solver_(makeSolver_()) {
  for (Column& column : model.columns) column.cost = std::ldexp(column.cost, costExponent);
  solver_->add(model);
  columns_ = std::move(model.columns);
  rows_ = std::move(model.rows);
  for (int j = 0; j < columnCount(); ++j)
    for (const Coefficient& term : std::exchange(columns_[j].terms, {}))
      rows_[term.index].terms.push_back({j, term.value});
}

int SafeLp::exponentFor(double objective) {
  return objective > 0 ? objectiveExponent - std::ilogb(objective) : 0;
}

void SafeLp::addRows(std::span<const Row> rows) {
  solver_->addRows(rows);
  rows_.insert(rows_.end(), rows.begin(), rows.end());
}

void SafeLp::removeRows(std::span<const int> rows) {
  solver_->removeRows(rows);
  std::vector<Row> kept;
  auto next = rows.begin();
  for (int i = 0; i < std::ssize(rows_); ++i)
    if (next != rows.end() && *next == i)
      ++next;
    else
      kept.push_back(std::move(rows_[i]));
  rows_ = std::move(kept);
}

void SafeLp::setColumnBounds(int column, double lower, double upper) {
  solver_->setColumnBounds(column, lower, upper);
  columns_[column].lower = lower;
  columns_[column].upper = upper;
}

LpSolution SafeLp::solve(double cutoff, const Monitor& monitor) {
  const double limit = std::ldexp(cutoff, costExponent_);
  LpSolution best;
  std::int64_t iterations = 0;
  const auto verdict = [&](LpStatus status) {
    return LpSolution{.status = status, .iterations = iterations};
  };
  for (LpOptions options : {LpOptions{Algorithm::DualSimplex, limit}, LpOptions{Algorithm::DualSimplex},
                            LpOptions{Algorithm::PrimalSimplex}, LpOptions{Algorithm::InteriorPoint}}) {
    options.stop = stopRuleOf(monitor);
    LpSolution claim = solver_->solve(options);
    const double bound = safeBound(columns_, rows_, claim.duals);
    const bool infeasible = bound <= limit && confirmInfeasible(claim, monitor);
    iterations += claim.iterations;
    if (bound > limit) return verdict(LpStatus::CutOff);
    if (infeasible) return verdict(LpStatus::Infeasible);
    if (claim.status == LpStatus::Stopped) return verdict(LpStatus::Stopped);
    if (claim.status != LpStatus::Optimal || bound == -infinity) continue;
    const double gap = std::exchange(claim.objective, bound) - bound;
    if (best.status != LpStatus::Optimal || bound > best.objective) best = std::move(claim);
    if (gap <= maxDualGap) break;
  }
  best.iterations = iterations;
  best.objective = std::ldexp(best.objective, -costExponent_);
  for (double& dual : best.duals) dual = std::ldexp(dual, -costExponent_);
  return best;
}

/// Presolve leaves no ray, and a solver's may be wrong. Then the duals of the least violation serve as one.
bool SafeLp::confirmInfeasible(LpSolution& claim, const Monitor& monitor) const {
  if (provesInfeasible(columns_, rows_, claim.ray)) return true;
  if (claim.status != LpStatus::Infeasible) return false;
  std::vector<Column> costless = columns_, violations;
  for (Column& column : costless) column.cost = 0;
  for (int i = 0; i < std::ssize(rows_); ++i) {
    if (rows_[i].lower > -infinity) violations.push_back({.cost = 1, .terms = {{i, 1}}});
    if (rows_[i].upper < infinity) violations.push_back({.cost = 1, .terms = {{i, -1}}});
  }
  const std::unique_ptr<Solver> elastic = makeSolver_();
  elastic->addColumns(costless);
  elastic->addRows(rows_);
  elastic->addColumns(violations);
  const LpSolution least = elastic->solve({.stop = stopRuleOf(monitor)});
  claim.iterations += least.iterations;
  if (least.status == LpStatus::Stopped) claim.status = LpStatus::Stopped;
  return provesInfeasible(columns_, rows_, least.duals);
}

MipSolution SafeLp::findInteger(double cutoff, int nodeLimit, const Monitor& monitor) {
  MipSolution solution = solver_->solveInteger(
      {.cutoff = std::ldexp(cutoff, costExponent_), .nodeLimit = nodeLimit, .stop = stopRuleOf(monitor)});
  solution.objective = std::ldexp(solution.objective, -costExponent_);
  return solution;
}

}  // namespace tollway::lp
