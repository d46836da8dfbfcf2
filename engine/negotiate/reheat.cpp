#include "engine/negotiate/reheat.hpp"

#include <algorithm>

#include "engine/negotiate/minimax.hpp"

namespace tollway {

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
