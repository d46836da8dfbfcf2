#include "engine/negotiate/price.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "engine/base/words.hpp"
#include "engine/model/price_step.hpp"

namespace tollway {
namespace {

/// A price that grows by a larger share than this in one step runs away before nets can answer it.
constexpr double maxCompounding = 0.06;
constexpr std::size_t pricesPerTask = 4096;

/// Decides which nets a sweep searches: no work is done for a net that has no reason to move.
class Visits {
 public:
  Visits(Negotiator& negotiator, const PriceParams& params)
      : negotiator_(negotiator), params_(params), paid_(negotiator.routing().netCount(), 0) {}

  std::vector<NetId> due(const Tolls& tolls, int sweep) {
    const Routing& routing = negotiator_.routing();
    const Cost settled = negotiator_.steps(params_.settled);
    return negotiator_.select([&](NetId net, std::span<const Use> uses) {
      if (routing.kept(net) || routing.locked(net)) return false;
      const Cost toll = tolls.total(uses, true);
      const Cost cost = routing.route(net).cost;
      if (toll == 0 && cost <= std::max(negotiator_.lowestCost(net), routing.fabric().idealCost(net)))
        return false;
      Cost& paid = paid_[idx(net)];
      paid = std::min(paid, toll);
      // A way round can open while the net's own tolls stand still, so each also has its turn.
      if (toll - paid < settled && (idx(net) + sweep) % params_.revisit != 0) return false;
      paid = toll;
      return true;
    });
  }

 private:
  Negotiator& negotiator_;
  const PriceParams& params_;
  std::vector<Cost> paid_;  // the net's least toll since it was last searched
};

}  // namespace

OverflowWeights::OverflowWeights(const Negotiator& negotiator, const Plan& plan)
    : negotiator_(negotiator),
      patterns_(plan.overflowWeights),
      common_(negotiator.steps(plan.price.overflowWeight)) {}

Cost OverflowWeights::of(const Fabric& fabric, ResourceId resource) {
  if (patterns_.empty()) return common_;
  const auto [entry, isNew] = known_.try_emplace(resource, common_);
  if (isNew) {
    if (const auto weight = longestMatch(patterns_, fabric.resourceName(resource)))
      entry->second = negotiator_.steps(*weight);
  }
  return entry->second;
}

void movePrices(Routing& routing, Cost step, const PriceParams& params, OverflowWeights& ceilings) {
  Ledger& ledger = routing.ledger();
  const Amount unit = routing.facts().unitAmount;
  const double compound =
      std::min(params.compound * static_cast<double>(step) / static_cast<double>(routing.facts().unitCost),
               maxCompounding);
  const bool falling = params.fall > 0;
  falling ? ledger.pruneActive() : ledger.pruneOverflowed();
  const std::vector<ResourceId>& resources = falling ? ledger.active() : ledger.overflowed();
  const auto movePrice = [&](std::size_t i) {
    const ResourceId r = resources[i];
    const Amount over = std::min((ledger.overflow(r) + unit - 1) / unit, params.clamp);
    const Amount spare = ledger.room(r) > 0 ? std::min(ledger.room(r) / unit, params.clamp) : 0;
    const double rate = static_cast<double>(step) + compound * static_cast<double>(ledger.price(r));
    const Cost ceiling = ceilings.of(routing.fabric(), r);
    ledger.setPrice(r, steppedPrice(ledger.price(r), rate, over - params.fall * spare, ceiling));
  };
  parallelFor(resources.size(), movePrice, ceilings.areUniform() ? pricesPerTask : resources.size());
}

void priceNets(Negotiator& negotiator, const Plan& plan, const std::function<double()>& dualValue) {
  const PriceParams& params = plan.price;
  Routing& routing = negotiator.routing();
  OverflowWeights ceilings(negotiator, plan);
  Visits visits(negotiator, params);
  Random random(plan.seed);
  for (int sweep = 0; sweep < params.sweeps && !negotiator.monitor().stopped(); ++sweep) {
    const double along = params.sweeps > 1 ? sweep / (params.sweeps - 1.0) : 0;
    movePrices(routing, negotiator.steps(std::lerp(params.firstStep, params.lastStep, along)), params,
               ceilings);
    if (routing.ledger().active().empty()) break;

    Weights weights = negotiator.pricedWeights(
        std::lerp(params.firstPresentFactor, params.lastPresentFactor, along), params.markup);
    weights.wall = std::min(weights.wall, negotiator.steps(params.overflowWeight));
    std::vector<NetId> nets = visits.due(Tolls(routing.ledger(), routing.facts(), weights), sweep);
    random.shuffle(nets);
    negotiator.sweep(nets, {.weights = weights, .scope = Scope::Tolled, .search = params.search});
    negotiator.endIteration(dualValue ? std::optional(dualValue()) : std::nullopt);
  }
}

}  // namespace tollway
