#include "engine/proof/price_proof.hpp"

#include <algorithm>
#include <cmath>

#include "engine/lp/net_bounds.hpp"
#include "engine/lp/price_ascent.hpp"

namespace tollway::proof {
namespace {

/// While refuting, prices rise ever faster, until lengths no longer matter beside them.
constexpr double firstStiffness = 0.5;
constexpr double stiffnessGrowth = 1.4;
constexpr double maxStiffness = 200;
constexpr double highestRefutingPrice = 5e5;
/// In tracks. A fractional routing with less overflow counts as legal, and then no prices can refute the
/// problem.
constexpr double fittingOverflow = 0.01;
/// Prices below this part of the highest are dropped. The proof is then shorter, and quicker to check.
constexpr double minRefutingPrice = 1e-3;

/// Prices are compared by a quick search. Only the best get the whole budget, on the nets that need it.
constexpr std::int64_t quickSearch = 20'000;
constexpr int quickRoots = 2;
constexpr int thoroughRoots = 16;

lp::NetBoundParams netBoundParams(const ProofParams& params) {
  return {.steiner = {quickRoots, std::min(params.search, quickSearch)},
          .alwaysExact = Certificate::solvedPins};
}

Certificate certificateOf(const lp::PriceBound& bound, const Network& network, Certificate::Claim claim,
                          double scale) {
  Certificate certificate{.claim = bound.severed ? Certificate::Claim::Unroutable : claim, .scale = scale};
  for (std::uint32_t net = 0; net < network.nets.size(); ++net)
    if (network.nets[net].pins.empty()) certificate.skipped.push_back(net);
  if (bound.severed) return certificate;
  if (claim == Certificate::Claim::LowerBound) certificate.lowerBound = bound.roundedUp / scale;
  for (std::uint32_t r = 0; r < bound.prices.size(); ++r)
    if (bound.prices[r] > 0) certificate.prices.push_back({r, bound.prices[r]});
  for (std::uint32_t net = 0; net < bound.nets.size(); ++net) {
    const steiner::Bound& own = bound.nets[net];
    if (own.terminals <= Certificate::solvedPins) continue;
    const std::vector<NodeId>& pins = network.nets[net].pins;
    Certificate::NetBound& entry =
        certificate.nets.emplace_back(Certificate::NetBound{net, idx(pins[own.ascent.root]), own.value});
    for (const auto& [pin, width] : own.ascent.steps) entry.moats.push_back({idx(pins[pin]), width});
  }
  return certificate;
}

/// Where lengths have a few decimals, the scale makes them whole, so that the bound loses nothing to
/// rounding.
lp::BoundUnits unitsForLengths(const Routing& routing, const Network& network, const LinkLength& lengthOf) {
  lp::BoundUnits units = lp::unitsFor(routing.fabric(), network);
  double allLinks = 0;  // a search may have known the very longest as shorter than they are
  for (const Network::Link& link : network.links) allLinks += lengthOf(link) * routing.facts().costPerLength;
  while (4 * allLinks * units.perCost > Certificate::maxUnits) units.perCost /= 2;
  const auto wholeAt = [&](double perCost) {
    const double scale = perCost * routing.facts().costPerLength;
    double total = 0;
    return std::ranges::all_of(network.links, [&](const Network::Link& link) {
      const double exact = lengthOf(link) * scale;
      total += exact;
      return exact - Certificate::unitsOf(lengthOf(link), scale) <= exact * 0x1p-50 &&
             4 * total < Certificate::maxUnits;
    });
  };
  for (const double factor : {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6}) {
    if (!wholeAt(units.perCost * factor)) continue;
    units.perCost *= factor;
    break;
  }
  for (std::size_t at = 0; at < network.links.size(); ++at) {
    const double scale = units.perCost * routing.facts().costPerLength;
    units.links[at] = static_cast<Cost>(Certificate::unitsOf(lengthOf(network.links[at]), scale));
  }
  return units;
}

/// The value that `boundNets` would find without costs, were the pool's trees the only ones.
double excessTolls(const lp::TreePool& pool, const lp::Prices& prices) {
  double excess = 0;
  for (std::size_t net = 0; net < pool.netCount(); ++net) {
    double least = HUGE_VAL;
    for (const lp::Candidate& tree : pool.trees(net)) least = std::min(least, pool.toll(tree, prices));
    excess += least;
  }
  for (std::size_t r = 0; r < prices.size(); ++r) excess -= prices[r] * pool.tracks(pool.capacity(r));
  return excess;
}

lp::Prices withoutSmallPrices(lp::Prices prices) {
  const double least = prices.empty() ? 0 : minRefutingPrice * std::ranges::max(prices);
  std::ranges::replace_if(
      prices, [&](double price) { return price < least; }, 0.0);
  return prices;
}

}  // namespace

std::optional<Certificate> proveLowerBound(const Routing& routing, const LinkLength& lengthOf,
                                           const ProofParams& params, Monitor& monitor) {
  lp::TreePool pool(routing, false);
  const Network& network = *pool.network();
  const lp::BoundUnits units = unitsForLengths(routing, network, lengthOf);
  const double scale = units.perCost * routing.facts().costPerLength;
  const double unitsPerStep = units.perCost * static_cast<double>(routing.facts().unitCost);

  std::optional<lp::PriceBound> best;
  const auto tryPrices = [&](const lp::Prices& prices) {
    auto bound = lp::boundNets(pool, prices, units, lp::Objective::Cost, netBoundParams(params), monitor);
    if (!bound || (best && bound->value <= best->value)) return;
    best = std::move(bound);
    Progress progress = routing.progress();
    if (!best->severed) progress.bound = best->roundedUp / scale;
    monitor.report(progress);
  };
  const auto closed = [&] {
    const double cost = static_cast<double>(routing.cost()) * units.perCost;
    return best && (best->severed || (routing.ledger().totalOverflow() == 0 && best->roundedUp >= cost));
  };

  lp::Pricer pricer(pool, monitor);
  const double shortest = pool.lagrangian(lp::Prices(pool.resourceCount()));  // at least the unpriced bound
  lp::Prices prices = lp::pricesOf(routing.ledger(), routing.facts());
  for (int pass = 0; pass < params.passes && !closed() && !monitor.stopped(); ++pass) {
    // Good prices are worth nothing if no time is left to bound the nets at them.
    lp::refinePrices(pool, pricer, prices, params.rounds, {}, monitor, monitor.secondsLeft().value_or(0) / 2);
    tryPrices(prices);
  }
  const bool priced = std::ranges::any_of(prices, [](double price) { return price > 0; });
  if (best && priced && !closed() && best->value < shortest * unitsPerStep)
    tryPrices(lp::Prices(prices.size()));
  if (!best) return std::nullopt;
  if (!closed() && params.search > quickSearch)
    lp::tightenBounds(pool, *best, units, {.steiner = {thoroughRoots, params.search}}, monitor);
  return certificateOf(*best, network, Certificate::Claim::LowerBound, scale);
}

std::optional<Certificate> proveUnroutable(const Routing& routing, const std::vector<ResourceId>& cut,
                                           const ProofParams& params, Monitor& monitor) {
  lp::TreePool pool(routing, false);
  const lp::BoundUnits units = lp::unitsFor(routing.fabric(), *pool.network());
  const auto tryPrices = [&](const lp::Prices& prices) -> std::optional<Certificate> {
    const auto bound = lp::boundNets(pool, prices, units, lp::Objective::Tolls,
                                     {.steiner = {quickRoots, params.search}}, monitor);
    if (!bound || (bound->value <= 0 && !bound->severed)) return std::nullopt;
    return certificateOf(*bound, *pool.network(), Certificate::Claim::Unroutable, 1);
  };

  lp::Prices prices(pool.resourceCount());
  for (const ResourceId r : cut) prices[idx(r)] = 1;
  if (!cut.empty() || routing.open() > 0) {
    if (auto certificate = tryPrices(prices)) return certificate;
  }
  if (params.refuteRounds == 0) return std::nullopt;

  lp::Pricer pricer(pool, monitor);
  lp::AscentParams ascent{
      .stiffness = firstStiffness, .rise = highestRefutingPrice, .highestPrice = highestRefutingPrice};
  for (int round = 0; round < params.refuteRounds && !monitor.stopped(); ++round) {
    if (pricer.work() > params.refuteWork) break;
    if (lp::ascendPrices(pool, prices, ascent, monitor) < fittingOverflow) break;
    pricer.addCheaperTrees(prices, 1);
    const lp::Prices few = withoutSmallPrices(prices);
    if (excessTolls(pool, few) > 0) {
      if (auto certificate = tryPrices(few)) return certificate;
    }
    ascent.stiffness = std::min(ascent.stiffness * stiffnessGrowth, maxStiffness);
  }
  return std::nullopt;
}

}  // namespace tollway::proof
