#include "engine/search/exact_steiner.hpp"

#include <algorithm>
#include <utility>

namespace tollway::steiner {
namespace {

/// For a small net the search is cheaper than another ascent.
constexpr int terminalsPerRoot = 3;

}  // namespace

Bound ExactSteiner::solve(const WeightedGraph& graph, const Pins& pins, Weight known,
                          const BoundParams& params) {
  region_.reset(graph, pins);
  Bound bound;
  bound.terminals = region_.terminalCount();
  if (bound.terminals < 2) {
    bound.value = bound.terminals == 0 ? 0 : region_.terminalCost(0);
    bound.exact = true;
    return bound;
  }
  const int roots = std::clamp(bound.terminals / terminalsPerRoot, 1, params.roots);
  for (int attempt = 0; attempt < roots && bound.ascent.value < known; ++attempt) {
    Ascent ascent = dualAscent_.run(region_, attempt * bound.terminals / roots);
    if (ascent.value > bound.ascent.value) bound.ascent = std::move(ascent);
  }
  bound.value = bound.ascent.value;
  bound.exact = bound.value >= known;
  if (!bound.exact && bound.terminals <= maxSearchTerminals && params.searchBudget > 0) {
    dualAscent_.tabulateDepths(region_, bound.ascent, depths_);
    search_.search(region_, depths_, known, params.searchBudget, bound);
  }
  bound.ascent.root = region_.firstPinOf(bound.ascent.root);
  for (Ascent::MoatStep& step : bound.ascent.steps) step.terminal = region_.firstPinOf(step.terminal);
  return bound;
}

}  // namespace tollway::steiner
