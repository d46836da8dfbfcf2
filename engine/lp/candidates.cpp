#include "engine/lp/candidates.hpp"

#include <algorithm>

#include "engine/lp/least_bend.hpp"
#include "engine/lp/pricing.hpp"

namespace tollway::lp {
namespace {

/// The part of a resource that the first round wants to keep free.
constexpr double firstTolerance = 0.1;
/// In steps. Enough to tell equally short trees apart, and too little to pay for a detour.
constexpr double tieBreakingPrice = 0.01;
/// In steps: worth any detour round a resource that has no capacity at all.
constexpr double blockagePrice = 1000;

/// Where there are no Ls to draw, a small price on what is expected to be full finds other shortest trees.
void addShortestTrees(TreePool& pool, Pricer& pricer, int most) {
  for (int count = 1; count < most; ++count) {
    Prices prices = ExpectedLoad(pool).expected;
    for (std::size_t r = 0; r < prices.size(); ++r)
      prices[r] = tieBreakingPrice * std::min(prices[r] / std::max(1.0, pool.tracks(pool.capacity(r))), 2.0);
    if (pricer.addCheaperTrees(prices, 1) == 0) break;
  }
}

/// If any tree crosses a blockage, all blockages get a price, which they keep.
void addTreesRoundBlockages(TreePool& pool, Pricer& pricer, Prices& prices) {
  const ExpectedLoad demand(pool);
  Prices blockages(prices.size());
  bool crossed = false;
  for (std::size_t r = 0; r < prices.size(); ++r) {
    if (pool.capacity(r) > 0) continue;
    blockages[r] = blockagePrice;
    crossed = crossed || demand.highest[r] > 0;
  }
  if (!crossed) return;
  prices = std::move(blockages);
  pricer.addCheaperTrees(prices, 1);
}

}  // namespace

ExpectedLoad::ExpectedLoad(const TreePool& pool)
    : expected(pool.resourceCount()), lowest(expected), highest(expected) {
  for (std::size_t net = 0; net < pool.netCount(); ++net) {
    const auto choices = static_cast<double>(pool.trees(net).size());
    for (const Candidate& tree : pool.trees(net)) {
      for (const Use& use : tree.uses) {
        const double tracks = pool.tracks(use.amount);
        expected[idx(use.resource)] += tracks / choices;
        lowest[idx(use.resource)] += choices == 1 ? tracks : 0;
        highest[idx(use.resource)] += tracks;
      }
    }
  }
}

bool ExpectedLoad::congested(std::size_t resource, double capacity, int round) const {
  const double tolerance = firstTolerance / round;
  if (capacity - expected[resource] < tolerance * capacity) return true;
  // f_util divides by the tracks that are undecided, of which there may be none.
  const double undecided = highest[resource] - lowest[resource];
  return undecided > 0 && capacity - lowest[resource] < tolerance * undecided;
}

void makeCandidates(TreePool& pool, const SolveContext& context) {
  const LpSettings& params = context.settings;
  const Monitor& monitor = context.monitor;
  Pricer pricer(pool, monitor);
  if (!redrawWithLeastBends(pool, params.shortestTrees, context.seed, monitor))
    addShortestTrees(pool, pricer, params.shortestTrees);
  Prices prices(pool.resourceCount());
  addTreesRoundBlockages(pool, pricer, prices);
  for (int round = 1; round <= params.extraTrees && !monitor.stopped(); ++round) {
    const ExpectedLoad demand(pool);
    bool anyCongested = false;
    for (std::size_t r = 0; r < prices.size(); ++r) {
      const double capacity = pool.tracks(pool.capacity(r));
      if (demand.highest[r] == 0 || !demand.congested(r, capacity, round)) continue;
      anyCongested = true;
      // What is merely nearly full is avoided for free; each round over capacity is worth a longer detour.
      prices[r] += demand.expected[r] > capacity ? params.detour : tieBreakingPrice;
    }
    if (!anyCongested) break;
    pricer.addCheaperTrees(prices, 1);
  }
}

}  // namespace tollway::lp
