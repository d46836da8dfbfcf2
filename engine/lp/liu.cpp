#include "engine/lp/liu.hpp"

#include <algorithm>
#include <cmath>

namespace tollway::lp {
namespace {

/// In tracks. Less than this is a solver's rounding error.
constexpr double overflowNoise = 1e-6;

/// Fills in the value, the prices and the shares of Pc or Pc-u.
LpSolution solvePrimal(TreePool& pool, const Selection& selection, const SolveContext& context,
                       Selected& selected) {
  LpSolution solution = context.solve(selection);
  if (solution.status == LpStatus::Optimal) {
    selection.share(solution.values, pool);
    selected.lpValue = solution.objective;
    selected.fractionalNets = pool.fractionalNets();
    selected.prices = selection.prices(solution.duals, -1);
  }
  return solution;
}

/// Fills in the value and the prices of Dc or Dc-u.
LpSolution solveDual(TreePool& pool, const SelectionSpec& spec, const SolveContext& context,
                     Selected& selected) {
  const Selection selection(pool, spec);
  if (context.settings.reuseDuals) return solvePrimal(pool, selection, context, selected);
  LpSolution solution = context.solve(selection, true);
  if (solution.status == LpStatus::Optimal) {
    selected.lpValue = 0 - solution.objective;  // never -0
    selected.prices = selection.prices(solution.values, 1);
  }
  return solution;
}

/// Whether the trees must overflow past their limits. Solvers find the least excess many times faster than
/// they prove Dc-u unbounded.
bool exceedsLimits(const TreePool& pool, const SelectionSpec& spec, const SolveContext& context) {
  LinearProgram model = Selection(pool, spec).model();
  model.offset = 0;
  std::vector<Column> excess;
  for (Column& column : model.columns) {
    column.cost = 0;
    if (!column.integer) excess.push_back({.cost = 1, .terms = column.terms});
  }
  model.columns.insert(model.columns.end(), excess.begin(), excess.end());
  const LpSolution least = SolveContext{context.monitor, context.settings}.solve(model);
  return least.status == LpStatus::Optimal && least.objective > overflowNoise;
}

/// Pl and Pl-u choose the same trees at the same prices. Only Pl is unbounded where a price is above m.
void solveLagrangian(const TreePool& pool, const SelectionSpec& spec, const SolveContext& context,
                     Selected& selected) {
  selected.prices.resize(pool.resourceCount());
  for (std::size_t r = 0; r < selected.prices.size() && spec.overflowLimits.empty(); ++r)
    selected.prices[r] = std::min(selected.prices[r], spec.overflowWeights[r]);
  selected.choice = chooseCheapest(pool, selected.prices, context.settings.ties == "load");
  selected.fractionalNets = 0;
}

}  // namespace

std::vector<double> overflowLimits(const std::vector<double>& z, int rule) {
  const double highest = z.empty() ? 0 : std::ranges::max(z);
  const auto whole = [](double tracks) { return std::floor(tracks + overflowNoise); };
  std::vector<double> limits;
  for (const double own : z) {
    double limit = whole(own);
    if (rule <= 2) limit = own > overflowNoise ? highest - (rule - 1) : 0;
    if (rule == 4 || (rule == 5 && whole(own) == whole(highest))) limit -= 1;
    limits.push_back(std::max(limit, 0.0));
  }
  return limits;
}

Selected solveByRounding(TreePool& pool, const SelectionSpec& spec, const SolveContext& context) {
  Selected selected;
  confirmOptimal(solvePrimal(pool, Selection(pool, spec), context, selected), selected);
  selected.choice = roundShares(pool, context.rounding(), &context.monitor);
  return selected;
}

Selected solveUnimodular(TreePool& pool, const SelectionSpec& spec, const SolveContext& context) {
  Selected selected;
  confirmOptimal(solveDual(pool, spec, context, selected), selected);
  solveLagrangian(pool, spec, context, selected);
  return selected;
}

Selected solveBounded(TreePool& pool, SelectionSpec spec, const SolveContext& context) {
  Selected selected;
  if (confirmOptimal(solvePrimal(pool, Selection(pool, spec), context, selected), selected)) {
    std::vector<double> z = pool.loads();
    for (std::size_t r = 0; r < z.size(); ++r) z[r] = std::max(0.0, z[r] - pool.tracks(pool.capacity(r)));
    const int rule = context.settings.rule;
    spec.overflowLimits = overflowLimits(z, rule);
    // Rule 1 leaves room for Pc's own solution.
    const LpSolution bounded = rule > 1 && exceedsLimits(pool, spec, context)
                                   ? LpSolution{.status = LpStatus::Infeasible}
                                   : solveDual(pool, spec, context, selected);
    if (bounded.status == LpStatus::Infeasible || bounded.status == LpStatus::Unbounded) {
      selected.warnings.push_back("no choice among the candidate trees meets the bounds of rule " +
                                  std::to_string(rule) + ", so the overflow was left unbounded");
    } else {
      confirmOptimal(bounded, selected);
    }
    if (bounded.status != LpStatus::Optimal) spec.overflowLimits.clear();
  }
  solveLagrangian(pool, spec, context, selected);
  return selected;
}

}  // namespace tollway::lp
