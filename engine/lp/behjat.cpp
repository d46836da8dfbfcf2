#include "engine/lp/behjat.hpp"

#include <algorithm>

#include "engine/lp/candidates.hpp"
#include "engine/lp/least_bend.hpp"

namespace tollway::lp {
namespace {

double partOf(double value, double most) { return most > 0 ? value / most : 0; }

void weighTrees(TreePool& pool, const LpSettings& betas) {
  const ExpectedLoad demand(pool);
  const BendCounter counter(pool.network());
  for (std::size_t net = 0; net < pool.netCount(); ++net) {
    std::vector<Candidate>& trees = pool.trees(net);
    std::vector<int> bends;
    double longest = 0;
    for (const Candidate& tree : trees) {
      bends.push_back(counter.count(tree.route));
      longest = std::max(longest, pool.steps(tree.route.cost));
    }
    const int maxBends = std::ranges::max(bends);
    for (std::size_t at = 0; at < trees.size(); ++at) {
      double congestion = 0;
      for (const Use& use : trees[at].uses) congestion += demand.expected[idx(use.resource)];
      trees[at].weight = betas.lengthWeight * partOf(pool.steps(trees[at].route.cost), longest) +
                         betas.bendWeight * partOf(bends[at], maxBends) + betas.congestionWeight * congestion;
    }
  }
}

/// Each model is the combined one with some weights at 0. The paper gives no values for the others.
LpSettings weightsOf(BehjatModel model, const LpSettings& given) {
  if (model == BehjatModel::Wirelength)
    return {.lengthWeight = 1, .bendWeight = 0, .congestionWeight = 0, .peakWeight = 0};
  if (model == BehjatModel::Congestion)
    return {.lengthWeight = 0, .bendWeight = 0, .congestionWeight = 0, .peakWeight = 1};
  LpSettings weights = given;
  if (model == BehjatModel::Penalty) weights.peakWeight = 0;
  return weights;
}

}  // namespace

Selected solveBehjat(TreePool& pool, BehjatModel model, SelectionSpec spec, const SolveContext& context) {
  const LpSettings betas = weightsOf(model, context.settings);
  weighTrees(pool, betas);
  spec.peakWeight = betas.peakWeight;

  Selected selected;
  Selection selection(pool, {.peakWeight = spec.peakWeight, .dropIdleRows = spec.dropIdleRows});
  LpSolution solution =
      selection.mayFit() ? context.solve(selection) : LpSolution{.status = LpStatus::Infeasible};
  if (solution.status == LpStatus::Infeasible) {
    selected.warnings.emplace_back(
        "no choice among the candidate trees fits, so the model was given slacks; "
        "other trees may fit");
    selection = Selection(pool, spec);
    solution = context.solve(selection);
  }
  if (confirmOptimal(solution, selected)) {
    selection.share(solution.values, pool);
    selected.lpValue = solution.objective;
    selected.fractionalNets = pool.fractionalNets();
  }
  selected.choice = roundShares(pool, context.rounding(), &context.monitor);
  return selected;
}

}  // namespace tollway::lp
