#include "engine/negotiate/initial.hpp"

#include <algorithm>

#include "engine/base/parallel.hpp"
#include "engine/negotiate/radix_sort.hpp"
#include "engine/negotiate/ranks.hpp"

namespace tollway {
namespace {

/// Ties can go to the least loaded way only if the nets before have been committed.
constexpr std::size_t minBatches = 32;

}  // namespace

void routeInitially(Negotiator& negotiator, const Plan& plan) {
  const Routing& routing = negotiator.routing();
  std::vector<NetId> nets = allNets(routing);
  std::erase_if(nets, [&](NetId net) { return routing.routed(net); });
  std::vector<std::int64_t> priorities(routing.netCount());
  parallelFor(
      nets.size(), [&](std::size_t i) { priorities[idx(nets[i])] = routing.fabric().priority(nets[i]); },
      4096);
  radixSort(nets, [&](NetId net) { return priorities[idx(net)]; });

  Sweep sweep{.weights = negotiator.pricedWeights(plan.initial.presentFactor),
              .scope = Scope::Fresh,
              .search = plan.initial.search,
              .accept = Accept::Always,
              .inOrder = plan.initial.inOrder,
              .mustFinish = plan.initial.mustFinish};
  if (plan.initial.ranked) {
    sweep.weights = rankedWeights(plan.ranks, routing.facts());
    sweep.weights.atLevel = sweep.weights.overflow = 0;
  }
  sweep.search.batch =
      static_cast<int>(std::min<std::size_t>(sweep.search.batch, nets.size() / minBatches + 1));
  negotiator.sweep(nets, sweep);
  negotiator.endIteration();
}

}  // namespace tollway
