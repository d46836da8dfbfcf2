#include "engine/negotiate/minimax.hpp"

#include <algorithm>

#include "engine/negotiate/escape.hpp"
#include "engine/negotiate/ranks.hpp"

namespace tollway {
namespace {

/// Small problems get this much work whatever their size: it takes a fraction of a second.
constexpr double minWork = 2e7;
/// Where prices may follow it, the descent gets the budget over this.
constexpr std::int64_t descentShare = 4;

std::int64_t workBudget(const Routing& routing, const MinimaxParams& params) {
  double steps = 0;
  for (const Route& route : routing.routes()) steps += static_cast<double>(route.steps.size());
  return static_cast<std::int64_t>(std::clamp(params.work * steps, minWork, 1e18));
}

class Minimax {
 public:
  Minimax(Negotiator& negotiator, const Plan& plan)
      : negotiator_(negotiator),
        plan_(plan),
        ledger_(negotiator.routing().ledger()),
        topology_(negotiator, plan),
        prices_(negotiator, plan),
        budget_(workBudget(negotiator.routing(), plan.minimax)),
        lastWork_(negotiator.work() + budget_) {}

  MinimaxStats run() {
    if (plan_.minimax.levelsFirst) {
      // A descent heeds no prices, and would undo their work, so once they rise they go on to the end.
      descend(plan_.minimax.rounds > 0 ? lastWork_ - budget_ + budget_ / descentShare : lastWork_);
      raisePrices();
    } else {
      // A search that must avoid a level explores its whole window when it fails, so the descent runs only on
      // the overflow that rising prices leave.
      raisePrices();
      negotiator_.restoreBest();
      if (plan_.minimax.escapeLimit > 0) descend(lastWork_);
    }
    negotiator_.restoreBest();
    return stats_;
  }

 private:
  bool withinBudget() const {
    return ledger_.totalOverflow() > 0 && negotiator_.work() < lastWork_ && !negotiator_.monitor().stopped();
  }

  void descend(std::int64_t lastWork) {
    while (withinBudget() && negotiator_.work() < lastWork) {
      std::size_t moves = descendOnce(negotiator_, plan_, false);
      if (moves == 0 && negotiator_.routing().keepsAny()) moves = descendOnce(negotiator_, plan_, true);
      stats_.moves += static_cast<std::int64_t>(moves);
      if (moves == 0) {
        const std::size_t escapes = topology_.escape();
        if (escapes == 0) return;
        stats_.escapes += static_cast<std::int64_t>(escapes);
      }
      negotiator_.endIteration();
    }
  }

  void raisePrices() {
    while (withinBudget() && prices_.round()) {
      ++stats_.rounds;
      negotiator_.endIteration();
    }
  }

  Negotiator& negotiator_;
  const Plan& plan_;
  Ledger& ledger_;
  TopologyEscape topology_;
  PriceEscape prices_;
  std::int64_t budget_;
  std::int64_t lastWork_;
  MinimaxStats stats_;
};

}  // namespace

std::size_t descendOnce(Negotiator& negotiator, const Plan& plan, bool moveKept) {
  Routing& routing = negotiator.routing();
  const Amount level = routing.ledger().maxOverflow();
  routing.ledger().watchLevel(level);
  if (level == 0) return 0;
  std::vector<NetId> nets = negotiator.offenders(level);
  if (!moveKept) std::erase_if(nets, [&](NetId net) { return routing.kept(net); });

  Sweep sweep{.weights = rankedWeights(plan.ranks, routing.facts()),
              .scope = Scope::Blamed,
              .search = plan.minimax.search,
              .accept = Accept::LowersLevel,
              .leastAddedFirst = true};
  sweep.weights.level = level;
  sweep.search.batch = std::max(sweep.search.batch, plan.minimax.compared);
  return negotiator.sweep(nets, sweep).size();
}

MinimaxStats lowerOverflow(Negotiator& negotiator, const Plan& plan) {
  return Minimax(negotiator, plan).run();
}

MinimaxStats settle(Negotiator& negotiator, Plan plan) {
  plan.minimax.levelsFirst = false;
  plan.minimax.escapeLimit = 0;
  return lowerOverflow(negotiator, plan);
}

void reheat(Negotiator& negotiator, const Plan& plan, std::vector<NetId> nets) {
  Routing& routing = negotiator.routing();
  negotiator.endIteration();
  Ledger& ledger = routing.ledger();
  for (const ResourceId resource : ledger.active()) ledger.setPrice(resource, 0);
  // Nets of a size share a batch, so that no thread waits long for another.
  std::ranges::stable_sort(nets, std::greater(), [&](NetId net) { return routing.route(net).cost; });
  negotiator.sweep(nets, {.weights = negotiator.pricedWeights(plan.minimax.presentFactor),
                          .scope = Scope::Whole,
                          .search = plan.minimax.search});
  lowerOverflow(negotiator, plan);
}

}  // namespace tollway
