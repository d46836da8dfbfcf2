#include "engine/negotiate/ranks.hpp"

#include <algorithm>
#include <optional>
#include <ranges>

namespace tollway {
namespace {

/// Leaves room for the many paths of a tree, and for wide nets.
constexpr double maxPathCost = 0x1p48;
constexpr Cost minSteps = 16;

/// The weights for paths of up to `steps` steps, if they fit.
std::optional<Weights> packRanks(const std::vector<std::string>& ranks, const FabricFacts& facts,
                                 Cost steps) {
  Weights weights{.wire = 0, .via = 0, .priced = false};
  Cost below = 0;  // the most that the ranks so far add up to
  for (const std::string& rank : ranks | std::views::reverse) {
    const bool isCost = rank == "cost" || rank == "length" || rank == "vias";
    const Cost weight = below / (isCost ? facts.costGrain : 1) + 1;
    const Cost most = isCost ? facts.maxStepCost : rank == "sharing" ? Weights::maxSharers : 1;
    if (static_cast<double>(weight) * static_cast<double>(most * steps) > maxPathCost) return std::nullopt;
    below += weight * most * steps;
    if (rank == "level") weights.atLevel = weight;
    if (rank == "overflow") weights.overflow = weight;
    if (rank == "cost" || rank == "length") weights.wire = weight;
    if (rank == "cost" || rank == "vias") weights.via = weight;
    if (rank == "outside") weights.outside = weight;
    if (rank == "sharing") weights.sharing = weight;
  }
  return weights;
}

}  // namespace

Weights rankedWeights(const std::vector<std::string>& ranks, const FabricFacts& facts) {
  std::vector<std::string> kept = ranks;
  // Tie-breakers go first when even short paths do not fit.
  for (;; kept.pop_back()) {
    for (Cost steps = std::max(facts.longestPath, minSteps); steps >= minSteps; steps /= 2)
      if (const std::optional<Weights> weights = packRanks(kept, facts, steps)) return *weights;
  }
}

}  // namespace tollway
