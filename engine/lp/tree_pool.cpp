#include "engine/lp/tree_pool.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/model/network.hpp"

namespace tollway::lp {

std::vector<Amount> usableCapacities(const Fabric& fabric, const Network* network) {
  std::vector<Amount> capacities(fabric.facts().resources);
  for (std::uint32_t r = 0; r < capacities.size(); ++r) capacities[r] = fabric.capacity(ResourceId{r});
  if (network == nullptr) return capacities;

  Amount nodeGrain = 0;
  std::vector<Amount> layerGrain(network->layers.size());
  for (std::uint32_t net = 0; net < network->nets.size(); ++net) {
    nodeGrain = std::gcd(nodeGrain, network->nets[net].width);
    if (network->nets[net].pins.size() < 2) continue;
    for (std::size_t layer = 0; layer < layerGrain.size(); ++layer) {
      const Network::Link link{.layer = static_cast<std::uint8_t>(layer)};
      layerGrain[layer] = std::gcd(layerGrain[layer], network->amount(NetId{net}, link));
    }
  }
  const auto roundDown = [&](ResourceId r, Amount grain) {
    if (r != noResource && grain > 1 && capacities[idx(r)] < unlimited)
      capacities[idx(r)] -= capacities[idx(r)] % grain;
  };
  for (const Network::Link& link : network->links) roundDown(link.resource, layerGrain[link.layer]);
  for (const ResourceId r : network->nodeResources) roundDown(r, nodeGrain);
  return capacities;
}

TreePool::TreePool(const Fabric& fabric)
    : fabric_(fabric),
      network_(fabric_.network()),
      capacities_(usableCapacities(fabric_, network_.get())),
      tracksPerUnit_(1.0 / fabric.facts().unitAmount),
      trees_(fabric.facts().nets),
      fixed_(fabric.facts().nets) {}

TreePool::TreePool(const Routing& routing, bool honourKept) : TreePool(routing.fabric()) {
  for (std::uint32_t net = 0; net < netCount(); ++net) {
    const NetId id{net};
    if (!routing.routed(id)) continue;
    add(net, treeOf(net, routing.route(id)));
    if (honourKept && (routing.kept(id) || routing.locked(id))) fixToLargest(net);
  }
}

std::size_t TreePool::treeCount() const {
  std::size_t count = 0;
  for (const auto& trees : trees_) count += trees.size();
  return count;
}

Candidate TreePool::treeOf(std::size_t net, Route route) const {
  Candidate tree{.weight = steps(route.cost)};
  fabric_.uses(static_cast<NetId>(net), route, tree.uses);
  std::erase_if(tree.uses, [&](const Use& use) { return capacities_[idx(use.resource)] >= unlimited; });
  std::ranges::sort(tree.uses, {}, &Use::resource);
  tree.route = std::move(route);
  return tree;
}

bool TreePool::add(std::size_t net, Candidate tree) {
  for (const Candidate& known : trees_[net])
    if (known.route.cost == tree.route.cost && known.uses == tree.uses) return false;
  // A tree that leaves more open would win by being shorter.
  if (!trees_[net].empty() && tree.route.open > trees_[net].front().route.open) return false;
  tree.share = trees_[net].empty() ? 1 : 0;
  trees_[net].push_back(std::move(tree));
  return true;
}

void TreePool::fixToLargest(std::size_t net) {
  const std::size_t chosen = largest(net);
  for (std::size_t at = 0; at < trees_[net].size(); ++at) trees_[net][at].share = at == chosen ? 1 : 0;
  fixed_[net] = 1;
}

double TreePool::toll(const Candidate& tree, const Prices& prices) const {
  double sum = 0;
  for (const Use& use : tree.uses) sum += prices[idx(use.resource)] * use.amount;
  return sum * tracksPerUnit_;
}

std::size_t TreePool::cheapest(std::size_t net, const Prices& prices) const {
  std::size_t best = 0;
  double least = HUGE_VAL;
  for (std::size_t at = 0; at < trees_[net].size(); ++at) {
    if (const double cost = priced(trees_[net][at], prices); cost < least) {
      least = cost;
      best = at;
    }
  }
  return best;
}

std::size_t TreePool::largest(std::size_t net) const {
  return std::ranges::max_element(trees_[net], {}, &Candidate::share) - trees_[net].begin();
}

std::vector<double> TreePool::loads() const {
  std::vector<double> load(resourceCount());
  for (const auto& trees : trees_) {
    for (const Candidate& tree : trees) {
      if (tree.share <= 0) continue;
      for (const Use& use : tree.uses) load[idx(use.resource)] += tree.share * tracks(use.amount);
    }
  }
  return load;
}

Progress TreePool::progress() const {
  const FabricFacts& facts = fabric_.facts();
  const std::vector<double> load = loads();
  double total = 0;
  double worst = 0;
  for (std::size_t r = 0; r < load.size(); ++r) {
    const double over = std::max(0.0, load[r] * facts.unitAmount - capacities_[r]);
    total += over;
    worst = std::max(worst, over);
  }
  Progress progress{.totalOverflow = std::llround(total), .maxOverflow = std::llround(worst)};
  for (const auto& trees : trees_)
    for (const Candidate& tree : trees)
      progress.cost += tree.share * static_cast<double>(tree.route.cost) / facts.costPerLength;
  return progress;
}

std::int64_t TreePool::fractionalNets() const {
  std::int64_t count = 0;
  for (std::size_t net = 0; net < netCount(); ++net) count += trees_[net][largest(net)].share < wholeShare;
  return count;
}

double TreePool::lagrangian(const Prices& prices) const {
  double value = 0;
  for (std::size_t net = 0; net < netCount(); ++net)
    value += priced(trees_[net][cheapest(net, prices)], prices);
  for (std::size_t r = 0; r < resourceCount(); ++r) value -= prices[r] * tracks(capacities_[r]);
  return value;
}

void TreePool::trim(const Prices& prices, double margin) {
  for (std::size_t net = 0; net < netCount(); ++net) {
    if (trees_[net].size() < 2) continue;
    const double limit = priced(trees_[net][cheapest(net, prices)], prices) + margin;
    std::erase_if(trees_[net],
                  [&](const Candidate& tree) { return tree.share <= 0 && priced(tree, prices) > limit; });
  }
}

Prices pricesOf(const Ledger& ledger, const FabricFacts& facts) {
  Prices prices(ledger.size());
  for (std::uint32_t r = 0; r < prices.size(); ++r)
    prices[r] = static_cast<double>(ledger.price(ResourceId{r})) / static_cast<double>(facts.unitCost);
  return prices;
}

void setPrices(Ledger& ledger, const FabricFacts& facts, const Prices& prices) {
  for (std::uint32_t r = 0; r < prices.size(); ++r) {
    const Cost price =
        std::llround(std::clamp<double>(prices[r] * static_cast<double>(facts.unitCost), 0, maxPrice));
    if (price != ledger.price(ResourceId{r})) ledger.setPrice(ResourceId{r}, price);
  }
}

}  // namespace tollway::lp
