#include "engine/lp/price_ascent.hpp"

#include <algorithm>
#include <cmath>

#include "engine/model/price_step.hpp"

namespace tollway::lp {
namespace {

/// How far a price moves towards its target after a sweep. The full way can oscillate.
constexpr double priceDamping = 0.5;
/// Unused trees within this many steps of their net's best are kept, since the prices may come back to them.
constexpr double keptMargin = 0.5;
/// In tracks and in steps. Below these, a round that found no tree is the last.
constexpr double settledOverflow = 1e-3;
constexpr double settledValue = 1e-4;
constexpr double negligible = 1e-7;

class Balancer {
 public:
  Balancer(TreePool& pool, const Prices& prices, const AscentParams& params)
      : pool_(pool), params_(params), pressure_(pool.loads()), ceiling_(prices) {
    std::vector<bool> used(pool.resourceCount());
    for (std::size_t net = 0; net < pool.netCount(); ++net) {
      for (const Candidate& tree : pool.trees(net))
        for (const Use& use : tree.uses) used[idx(use.resource)] = true;
    }
    for (std::size_t r = 0; r < pressure_.size(); ++r) {
      if (used[r] || prices[r] > 0) live_.push_back(r);
      ceiling_[r] = std::min(1.5 * prices[r] + params.rise, params.highestPrice);
      pressure_[r] = prices[r] + params.stiffness * (pressure_[r] - pool.tracks(pool.capacity(r)));
    }
  }

  /// Moves share from the net's most expensive tree in use to its cheapest, until the two cost the same.
  void balance(std::vector<Candidate>& trees) {
    Candidate* cheapest = nullptr;
    Candidate* costliest = nullptr;
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    for (Candidate& tree : trees) {
      const double cost = marginalCost(tree);
      if (cost < least) {
        least = cost;
        cheapest = &tree;
      }
      if (tree.share > 0 && cost > most) {
        most = cost;
        costliest = &tree;
      }
    }
    if (cheapest != nullptr && costliest != nullptr && most - least > negligible)
      shift(*costliest, *cheapest, most - least);
  }

  void updatePrices(Prices& prices) {
    for (const std::size_t r : live_) {
      double change = priceDamping * (target(r) - prices[r]);
      if (prices[r] + change < negligible) change = -prices[r];
      prices[r] += change;
      pressure_[r] += change;
    }
  }

 private:
  double target(std::size_t r) const { return projectedPrice(pressure_[r], ceiling_[r]); }

  double marginalCost(const Candidate& tree) const {
    double toll = 0;
    for (const Use& use : tree.uses) toll += target(idx(use.resource)) * use.amount;
    return tree.weight + toll * pool_.tracks(1);
  }

  void shift(Candidate& from, Candidate& to, double saving) {
    double curvature = 0;
    forEachDifference(from, to, [&](std::size_t r, Amount amount) {
      const double push = params_.stiffness * pool_.tracks(amount);
      if (pressure_[r] + std::max(push, 0.0) * from.share > 0) curvature += push * pool_.tracks(amount);
    });
    const double moved = saving >= curvature * from.share ? from.share : saving / curvature;
    from.share -= moved;
    to.share += moved;
    forEachDifference(from, to, [&](std::size_t r, Amount amount) {
      pressure_[r] += params_.stiffness * pool_.tracks(amount) * moved;
    });
  }

  TreePool& pool_;
  const AscentParams& params_;
  std::vector<double> pressure_;  // price + stiffness * (load - capacity)
  std::vector<double> ceiling_;
  std::vector<std::size_t> live_;  // the resources whose price can move
};

}  // namespace

double ascendPrices(TreePool& pool, Prices& prices, const AscentParams& params, const Monitor& monitor) {
  std::vector<std::size_t> choosers;
  for (std::size_t net = 0; net < pool.netCount(); ++net)
    if (pool.trees(net).size() > 1 && !pool.fixed(net)) choosers.push_back(net);
  Balancer balancer(pool, prices, params);
  for (int sweep = 0; sweep < params.sweeps && !monitor.stopped(); ++sweep) {
    for (const std::size_t net : choosers) balancer.balance(pool.trees(net));
    balancer.updatePrices(prices);
  }
  const std::vector<double> loads = pool.loads();
  double overflow = 0;
  for (std::size_t r = 0; r < loads.size(); ++r)
    overflow += std::max(0.0, loads[r] - pool.tracks(pool.capacity(r)));
  return overflow;
}

void refinePrices(TreePool& pool, Pricer& pricer, Prices& prices, int rounds, const AscentParams& params,
                  const Monitor& monitor, double spareSeconds) {
  for (int round = 0; round < rounds && !monitor.stopped(); ++round) {
    if (monitor.secondsLeft().value_or(HUGE_VAL) < spareSeconds) break;
    const bool grown = pricer.addCheaperTrees(prices, 1) > 0;
    const double before = pool.lagrangian(prices);
    const double overflow = ascendPrices(pool, prices, params, monitor);
    if (!grown && overflow < settledOverflow && std::abs(pool.lagrangian(prices) - before) < settledValue)
      break;
    pool.trim(prices, keptMargin);
  }
}

}  // namespace tollway::lp
