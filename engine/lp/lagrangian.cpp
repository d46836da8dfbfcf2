#include "engine/lp/lagrangian.hpp"

#include "engine/base/parallel.hpp"
#include "engine/lp/price_ascent.hpp"
#include "engine/lp/rounding.hpp"

namespace tollway::lp {

double DualWatch::value() {
  constexpr std::size_t grain = 256;
  const auto remember = [&](std::size_t net) {
    const NetId id{static_cast<std::uint32_t>(net)};
    const auto isPresent = [&](const Candidate& tree) { return tree.route == routing_.route(id); };
    if (routing_.routed(id) && std::ranges::none_of(pool_.trees(net), isPresent))
      pool_.add(net, pool_.treeOf(net, routing_.route(id)));
  };
  parallelFor(pool_.netCount(), remember, grain);
  return pool_.length(pool_.lagrangian(pricesOf(routing_.ledger(), routing_.facts())));
}

void solveDlAsPrinted(Routing& routing, const PriceParams& params, Monitor& monitor) {
  TreePool pool(routing, true);
  Pricer pricer(pool, monitor);
  Prices prices(pool.resourceCount());
  for (int sweep = 0; sweep < params.sweeps && !monitor.stopped(); ++sweep) {
    ascendPrices(pool, prices, {.highestPrice = params.overflowWeight}, monitor);
    pricer.addCheaperTrees(prices, params.search.depth);
    const std::vector<std::size_t> choice = chooseCheapest(pool, prices, false);
    for (std::uint32_t net = 0; net < choice.size(); ++net)
      if (const Route& route = pool.trees(net)[choice[net]].route; route != routing.route(NetId{net}))
        routing.assign(NetId{net}, route);
    Progress progress = routing.progress();
    progress.dualValue = pool.length(pool.lagrangian(prices));
    monitor.report(progress);
  }
  setPrices(routing.ledger(), routing.facts(), prices);
}

}  // namespace tollway::lp
