#include "engine/lp/column_generation.hpp"

#include <algorithm>

#include "engine/lp/master.hpp"
#include "engine/lp/net_bounds.hpp"
#include "engine/lp/price_ascent.hpp"
#include "engine/lp/pricing.hpp"
#include "engine/lp/rounding.hpp"

namespace tollway::lp {
namespace {

/// Unused trees that are this many steps dearer than their net's best stay out of the solver.
constexpr double masterMargin = 0.05;
/// The part of the split nets that one step of the dive fixes. Less is slower and finds shorter routings.
constexpr double divePart = 0.2;

class Generator {
 public:
  Generator(TreePool& pool, const ColumnParams& params, const Context& context)
      : pool_(pool), params_(params), context_(context), pricer_(pool, context.monitor) {}

  void warmUp(Prices& prices, double highestPrice) {
    refinePrices(pool_, pricer_, prices, params_.warmRounds, {.highestPrice = highestPrice},
                 context_.monitor);
    pool_.trim(prices, masterMargin);
  }

  /// Prices by the heuristic, and exactly once that finds nothing.
  LpSolution generate(Master& master) {
    LpSolution solution = master.solve(context_.algorithm);
    for (int round = 0; round < params_.rounds && solution.status == Status::Optimal; ++round) {
      if (pricer_.addCheaperTrees(master.prices(), 1) == 0 && addExactTrees(master.prices()) == 0) break;
      const double before = master.value();
      solution = master.solve(context_.algorithm);
      context_.monitor.report(pool_.progress());
      // A degenerate master can stand still for a round or two, which costs little while it is small.
      if (before - master.value() < params_.tailOff * before && params_.tailOff * before > masterMargin)
        break;
    }
    return solution;
  }

  void dive(Master& master) {
    for (int step = 0; step < params_.diveSteps; ++step) {
      std::vector<std::pair<double, std::size_t>> split;
      for (std::size_t net = 0; net < pool_.netCount(); ++net) {
        const double share = pool_.trees(net)[pool_.largest(net)].share;
        if (share < wholeShare) split.emplace_back(-share, net);
      }
      if (split.empty()) return;
      std::ranges::sort(split);
      split.resize(1 + static_cast<std::size_t>(divePart * static_cast<double>(split.size())));
      for (const auto& [order, net] : split) master.fix(net, pool_.largest(net));
      if (master.solve(Algorithm::DualSimplex).status != Status::Optimal) return;
      if (pricer_.addCheaperTrees(master.prices(), 0) > 0 &&
          master.solve(Algorithm::DualSimplex).status != Status::Optimal)
        return;
      context_.monitor.report(pool_.progress());
    }
  }

 private:
  std::int64_t addExactTrees(const Prices& prices) {
    if (pool_.network() == nullptr) return 0;
    const Units units = unitsFor(pool_.fabric(), *pool_.network());
    const auto bound = boundNets(pool_, prices, units, Objective::Cost, {}, context_.monitor);
    return bound ? bound->treesAdded : 0;
  }

  TreePool& pool_;
  const ColumnParams& params_;
  const Context& context_;
  Pricer pricer_;
};

}  // namespace

Selected generateColumns(TreePool& pool, Prices prices, const SelectionSpec& spec, const ColumnParams& params,
                         const Context& context) {
  Generator generator(pool, params, context);
  generator.warmUp(prices, spec.overflowWeights.empty() ? 0 : std::ranges::max(spec.overflowWeights));
  Selected selected;
  Master master(pool, spec.overflowWeights, prices, context);
  const bool solved = confirmOptimal(generator.generate(master), selected);
  if (context.inspect) context.inspect(Selection(pool, spec).model());
  // The solver's duals are a corner of the optimal ones, and make a far worse bound than those of the ascent.
  selected.prices = std::move(prices);
  if (solved) {
    selected.lpValue = master.value();
    selected.fractionalNets = pool.fractionalNets();
    generator.dive(master);
  }
  selected.choice = roundShares(pool, {});
  if (solved && params.integerProgram)
    selected.choice = master.solveInteger(selected.choice, params.nodeLimit);
  return selected;
}

}  // namespace tollway::lp
