#include "engine/negotiate/polish.hpp"

#include <algorithm>

namespace tollway {

void polish(Negotiator& negotiator, const Plan& plan) {
  Routing& routing = negotiator.routing();
  const Sweep sweep{.weights = negotiator.hardWeights(),
                    .scope = Scope::Whole,
                    .search = plan.polish.search,
                    .accept = Accept::Harmless};
  std::vector<bool> moved(routing.netCount(), true);
  for (int pass = 0; pass < plan.polish.passes && !negotiator.monitor().stopped(); ++pass) {
    Ledger& ledger = routing.ledger();
    ledger.watchLevel(std::max(1, ledger.maxOverflow()));
    const std::vector<NetId> nets = negotiator.select([&](NetId net, std::span<const Use> uses) {
      if (routing.kept(net) || routing.locked(net)) return false;
      const Cost cost = routing.route(net).cost;
      // After the first pass: nets that may gain again, and those that others may have made room for.
      if (static_cast<double>(cost) >
              (1 + plan.polish.excess) * static_cast<double>(routing.fabric().idealCost(net)) &&
          (moved[idx(net)] || cost > negotiator.lowestCost(net)))
        return true;
      return pass == 0 &&
             std::ranges::any_of(uses, [&](const Use& use) { return ledger.overflow(use.resource) > 0; });
    });
    const std::vector<NetId> changed = negotiator.sweep(nets, sweep);
    negotiator.endIteration();
    if (changed.empty()) break;
    moved.assign(moved.size(), false);
    for (const NetId net : changed) moved[idx(net)] = true;
  }
}

}  // namespace tollway
