#include "engine/lp/pricing.hpp"

#include <atomic>

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "engine/model/tolls.hpp"

namespace tollway::lp {
namespace {

/// A saving of fewer steps than this is within the rounding of the ledger's prices.
constexpr double minSaving = 0.002;
constexpr int deepestSearch = 2;
constexpr std::size_t netsPerTask = 32;

}  // namespace

Pricer::Pricer(TreePool& pool, const Monitor& monitor)
    : pool_(pool),
      monitor_(monitor),
      ledger_(pool.fabric()),
      searchers_(threadCount()),
      alone_(pool.netCount()) {
  const auto seed = [&](std::size_t net) {
    const std::vector<Candidate>& trees = pool_.trees(net);
    const Cost ideal = pool_.fabric().idealCost(static_cast<NetId>(net));
    const bool content =
        !trees.empty() && (pool_.fixed(net) || trees[0].route.cost <= ideal || monitor_.stopped());
    if (!content) {
      const int depth = monitor_.stopped() ? 0 : deepestSearch;
      pool_.add(net, pool_.treeOf(net, search(net, {}, Scope::Fresh, depth).value_or(Route{.open = 1})));
    }
    alone_[net] = std::min(trees.front().weight, trees.back().weight);
  };
  parallelFor(pool.netCount(), seed, netsPerTask);
}

std::optional<Route> Pricer::search(std::size_t net, const Route& current, Scope scope, int depth) {
  std::unique_ptr<Searcher>& searcher = searchers_[threadSlot()];
  if (!searcher) searcher = pool_.fabric().searcher();
  const Tolls tolls(ledger_, pool_.fabric().facts(), Weights{});
  const Request request{.tolls = tolls, .scope = scope, .depth = depth, .salt = mix(round_, net)};
  Route found;
  if (!searcher->reroute(static_cast<NetId>(net), current, request, found)) return std::nullopt;
  return found;
}

std::int64_t Pricer::work() const {
  std::int64_t nodes = 0;
  for (const std::unique_ptr<Searcher>& searcher : searchers_) nodes += searcher ? searcher->work() : 0;
  return nodes;
}

std::int64_t Pricer::addCheaperTrees(const Prices& prices, int depth) {
  setPrices(ledger_, pool_.fabric().facts(), prices);
  ++round_;
  std::atomic<std::int64_t> added = 0;
  const auto offer = [&](std::size_t net) {
    if (pool_.fixed(net) || monitor_.stopped()) return;
    const Candidate& best = pool_.trees(net)[pool_.cheapest(net, prices)];
    const double toBeat = pool_.priced(best, prices) - minSaving;
    if (toBeat <= alone_[net]) return;
    std::optional<Route> found = search(net, best.route, Scope::Whole, depth);
    if (!found) return;
    Candidate tree = pool_.treeOf(net, std::move(*found));
    if (pool_.priced(tree, prices) < toBeat && pool_.add(net, std::move(tree))) ++added;
  };
  parallelFor(pool_.netCount(), offer, netsPerTask);
  return added;
}

}  // namespace tollway::lp
