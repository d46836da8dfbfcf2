#include "engine/lp/column_generation.hpp"

#include <algorithm>
#include <cmath>

#include "engine/lp/net_bounds.hpp"
#include "engine/lp/price_ascent.hpp"
#include "engine/lp/rounding.hpp"

namespace tollway::lp {
namespace {

/// Unused trees that are this many steps more expensive than their net's best stay out of the first master.
constexpr double masterMargin = 0.05;
/// Each step of a dive of n steps fixes `divePace` / n of the split nets.
constexpr double divePace = 8;
/// After each step of a dive come a few sweeps with a high penalty. A higher one leaves less overflow and
/// longer trees.
constexpr int diveSweeps = 20;
constexpr double diveStiffness = 0.1;

class Generator {
 public:
  Generator(TreePool& pool, const SelectionSpec& spec, const ColumnParams& params,
            const SolveContext& context)
      : pool_(pool),
        spec_(spec),
        params_(params),
        context_(context),
        pricer_(pool, context.monitor),
        highestPrice_(spec.overflowWeights.empty() ? 0 : std::ranges::max(spec.overflowWeights)) {}

  /// The masters are highly degenerate, so the simplex method is slow on them. The warm-up and the dive use
  /// price ascent instead.
  void warmUp(Prices& prices) {
    refinePrices(pool_, pricer_, prices, params_.warmRounds, {.highestPrice = highestPrice_},
                 context_.monitor, context_.monitor.secondsLeft().value_or(0) / 2);
    pool_.trim(prices, masterMargin);
  }

  /// Solves the restricted master and prices its duals: by the heuristic, and exactly once that finds
  /// nothing.
  void generate(Selected& selected) {
    for (int round = 0;; ++round) {
      const Selection master(pool_, spec_);
      const LpSolution solution = context_.solve(master);
      if (!confirmOptimal(solution, selected)) return;
      master.share(solution.values, pool_);
      context_.monitor.report(pool_.progress());
      const double gain = selected.lpValue.value_or(HUGE_VAL) - solution.objective;
      selected.lpValue = solution.objective;
      selected.fractionalNets = pool_.fractionalNets();
      // A degenerate master can stand still for some rounds, which is worth waiting out while it is small.
      const double minGain = params_.tailOff * solution.objective;
      if (round == params_.rounds || (gain < minGain && minGain > masterMargin)) return;
      const Prices duals = master.prices(solution.duals, -1);
      if (pricer_.addCheaperTrees(duals, 1) == 0 && addExactTrees(duals) == 0) return;
    }
  }

  /// Fixes the split nets a few at a time, the nearly whole ones first. After each step the others move and
  /// find new trees, so they make room for what was fixed.
  void dive(Prices prices) {
    const AscentParams ascent{
        .sweeps = diveSweeps, .stiffness = diveStiffness, .highestPrice = highestPrice_};
    for (int left = params_.diveSteps; left > 0 && !context_.monitor.stopped(); --left) {
      std::vector<std::pair<double, std::size_t>> split;
      for (std::size_t net = 0; net < pool_.netCount(); ++net) {
        const double share = pool_.trees(net)[pool_.largest(net)].share;
        if (share < wholeShare) split.emplace_back(-share, net);
      }
      if (split.empty()) return;
      std::ranges::sort(split);
      const double part = std::min(1.0, std::max(divePace / params_.diveSteps, 1.0 / left));
      split.resize(static_cast<std::size_t>(std::ceil(part * static_cast<double>(split.size()))));
      for (const auto& [order, net] : split) pool_.fixToLargest(net);
      ascendPrices(pool_, prices, ascent, context_.monitor);
      pricer_.addCheaperTrees(prices, 0);
      ascendPrices(pool_, prices, ascent, context_.monitor);
      context_.monitor.report(pool_.progress());
    }
  }

  /// Lets every net choose among all its trees again, starting from the largest shares.
  void solveIntegerProgram() {
    for (std::size_t net = 0; net < pool_.netCount(); ++net) pool_.fixToLargest(net);
    const Selection master(pool_, spec_);
    const std::unique_ptr<Solver> solver = context_.newSolver();
    solver->add(master.model());
    const MipSolution solution = solver->solveInteger({.start = master.valuesOf(pool_),
                                                       .nodeLimit = context_.settings.nodeLimit,
                                                       .stop = stopRuleOf(context_.monitor)});
    if (!solution.values.empty()) master.share(solution.values, pool_);
  }

 private:
  std::int64_t addExactTrees(const Prices& prices) {
    if (pool_.network() == nullptr) return 0;
    const BoundUnits units = unitsFor(pool_.fabric(), *pool_.network());
    const auto bound = boundNets(pool_, prices, units, Objective::Cost, {}, context_.monitor);
    return bound ? bound->treesAdded : 0;
  }

  TreePool& pool_;
  const SelectionSpec& spec_;
  const ColumnParams& params_;
  const SolveContext& context_;
  Pricer pricer_;
  double highestPrice_;
};

}  // namespace

Selected generateColumns(TreePool& pool, Prices prices, const SelectionSpec& spec, const ColumnParams& params,
                         const SolveContext& context) {
  Generator generator(pool, spec, params, context);
  generator.warmUp(prices);
  // The solver's duals are a corner of the optimal ones, and make a far worse start than those of the ascent.
  Selected selected{.prices = std::move(prices)};
  generator.generate(selected);
  generator.dive(selected.prices);
  if (context.settings.finish == "integer" && !context.monitor.stopped()) generator.solveIntegerProgram();
  selected.choice = roundShares(pool, {});
  return selected;
}

}  // namespace tollway::lp
