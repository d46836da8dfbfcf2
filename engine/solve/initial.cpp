#include "engine/solve/initial.hpp"

#include <algorithm>

#include "engine/solve/ranks.hpp"

namespace tollway {
namespace {

/// Ties can go to the least loaded way only if the nets before have been committed.
constexpr std::size_t fewestBatches = 32;

}  // namespace

void routeInitially(Negotiator& negotiator, const Plan& plan) {
  const Routing& routing = negotiator.routing();
  std::vector<std::pair<std::int64_t, NetId>> waiting;
  for (const NetId net : allNets(routing)) {
    if (!routing.routed(net)) waiting.emplace_back(routing.fabric().priority(net), net);
  }
  std::ranges::sort(waiting);
  std::vector<NetId> nets(waiting.size());
  std::ranges::transform(waiting, nets.begin(), [](const auto& entry) { return entry.second; });

  Sweep sweep{.weights = negotiator.pricedWeights(plan.initial.crowding),
              .scope = Scope::Fresh,
              .search = plan.initial.search,
              .accept = Accept::Always,
              .mustFinish = plan.initial.mustFinish};
  if (plan.initial.ranked) {
    sweep.weights = rankedWeights(plan.ranks, routing.facts());
    sweep.weights.atLevel = sweep.weights.overflow = 0;
  }
  sweep.search.batch =
      static_cast<int>(std::min<std::size_t>(sweep.search.batch, nets.size() / fewestBatches + 1));
  negotiator.sweep(nets, sweep);
  negotiator.endIteration();
}

}  // namespace tollway
