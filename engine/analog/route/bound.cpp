#include "engine/analog/route/bound.hpp"

#include <numeric>

#include "engine/analog/route/net_bound.hpp"
#include "engine/base/parallel.hpp"
#include "engine/lp/price_ascent.hpp"

namespace tollway::layout {
namespace {

/// By effort: a tighter bound against time.
constexpr std::array layoutPricingRounds{10, 40, 120};
constexpr std::array<std::int64_t, 3> layoutSteinerBudgets{100'000, 1'000'000, 10'000'000};

/// The Lagrangian function: each net's cheapest tree under the prices, less the price of all the capacity.
Cost layoutLagrangian(const LayoutFabric& fabric, const lp::TreePool& pool, const lp::Prices& inSteps,
                      std::int64_t budget, const Monitor& monitor) {
  std::vector<Cost> prices(inSteps.size());
  std::ranges::transform(inSteps, prices.begin(), [&](double price) {
    return static_cast<Cost>(price * geo::real(fabric.facts().unitCost));
  });
  std::vector<Cost> bounds(pool.netCount());
  parallelFor(bounds.size(), [&](std::size_t net) {
    if (monitor.stopped()) return;
    const lp::Tree& tree = pool.trees(net)[pool.cheapest(net, inSteps)];
    Cost known = tree.route.cost;
    for (const Use& use : tree.uses) known += prices[idx(use.resource)];
    bounds[net] = boundOfUnit(fabric.graph(static_cast<NetId>(net)), prices, known, budget);
  });
  return std::reduce(bounds.begin(), bounds.end()) - std::reduce(prices.begin(), prices.end());
}

}  // namespace

std::optional<double> latticeBound(const LayoutFabric& fabric, const Routing& routing, Effort effort,
                                   Monitor& monitor) {
  if (routing.open() > 0 || monitor.stopped()) return std::nullopt;
  monitor.beginPhase("prove");
  const auto level = static_cast<std::size_t>(effort);
  lp::TreePool pool(routing, false);
  lp::Pricer pricer(pool, monitor);
  lp::Prices prices(pool.resourceCount());
  pricer.addCheaperTrees(prices, 2);
  Cost bound = layoutLagrangian(fabric, pool, prices, layoutSteinerBudgets[level], monitor);
  if (bound < routing.cost()) {
    lp::refinePrices(pool, pricer, prices, layoutPricingRounds[level], {}, monitor);
    bound = std::max(bound, layoutLagrangian(fabric, pool, prices, layoutSteinerBudgets[level], monitor));
  }
  if (monitor.stopped()) return std::nullopt;
  return geo::real(bound) / fabric.facts().costPerLength;
}

}  // namespace tollway::layout
