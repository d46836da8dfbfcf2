#include "engine/lp/net_bounds.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>
#include <numeric>

#include "engine/base/parallel.hpp"
#include "engine/base/partition.hpp"
#include "engine/model/network.hpp"

namespace tollway::lp {
namespace {

__extension__ using WideCost = __int128;

/// All links together cost less than this, and all tolls together too. So a net's figures stay exact even
/// in the double that a JSON reader may hold them in.
constexpr double maxUnits = 0x1p51;
/// A price of one unit is at most this part of a step, for a typical net.
constexpr double priceResolution = 4096;

/// Tolls are summed over every place that charges them, at the most that any net takes there.
std::vector<Cost> wholePrices(const TreePool& pool, const Prices& prices, const BoundUnits& units) {
  const Network& network = *pool.network();
  double widest = 1;
  for (const Network::NetPins& net : network.nets) widest = std::max<double>(widest, net.width);
  const auto priceOf = [&](ResourceId r) { return r == noResource ? 0 : prices[idx(r)]; };
  double total = 0;
  for (const Network::Link& link : network.links) {
    const Network::LayerWidths& layer = network.layers[link.layer];
    total += priceOf(link.resource) * (std::max<double>(widest, layer.minWidth) + layer.spacing);
    for (const ResourceId limit : network.limitsOf(link)) total += priceOf(limit);
  }
  for (const ResourceId r : network.nodeResources) total += priceOf(r) * widest;

  const double wanted = units.perCost * static_cast<double>(pool.fabric().facts().unitCost) * pool.tracks(1);
  const double factor = total * wanted > maxUnits ? maxUnits / total : wanted;
  std::vector<Cost> whole(prices.size());
  for (std::size_t r = 0; r < prices.size(); ++r)
    whole[r] = pool.capacity(r) < unlimited ? std::llround(std::min(prices[r] * factor, maxUnits)) : 0;
  return whole;
}

/// The network as nets of one width see it. Links that are too narrow are left out. Nodes that are joined
/// at no cost are merged, or every search would flood them.
class PricedNetwork {
 public:
  PricedNetwork(const TreePool& pool, const std::vector<Cost>& prices, const std::vector<Cost>* linkCosts,
                NetId net)
      : pool_(pool), network_(*pool.network()), prices_(prices), net_(net), graph_(build(linkCosts)) {}

  const steiner::WeightedGraph& graph() const { return graph_; }
  /// If so, the trees found on `graph` lack the links inside merged nodes.
  bool merged() const { return merged_; }

  steiner::Pins pinsOf(std::size_t net) const {
    steiner::Pins pins;
    for (const NodeId pin : network_.nets[net].pins) pins.push_back({leader_[idx(pin)]});
    return pins;
  }

 private:
  Cost toll(ResourceId r, Amount amount) const { return r == noResource ? 0 : prices_[idx(r)] * amount; }

  steiner::WeightedGraph build(const std::vector<Cost>* linkCosts) {
    std::vector<Cost> nodeCosts(network_.nodeCount);
    for (std::size_t node = 0; node < network_.nodeResources.size(); ++node)
      nodeCosts[node] = toll(network_.nodeResources[node], network_.nets[idx(net_)].width);
    Partition groups(network_.nodeCount);
    std::vector<steiner::WeightedEdge> edges;
    for (std::size_t at = 0; at < network_.links.size(); ++at) {
      const Network::Link& link = network_.links[at];
      if (!network_.fits(net_, link, [&](ResourceId r) { return pool_.capacity(idx(r)); })) continue;
      Cost cost =
          (linkCosts != nullptr ? (*linkCosts)[at] : 0) + toll(link.resource, network_.amount(net_, link));
      for (const ResourceId limit : network_.limitsOf(link)) cost += toll(limit, 1);
      const int a = static_cast<int>(idx(link.a));
      const int b = static_cast<int>(idx(link.b));
      if (cost + nodeCosts[a] + nodeCosts[b] > 0) {
        edges.push_back({a, b, cost, static_cast<int>(at)});
      } else {
        groups.unite(a, b);
        merged_ = true;
      }
    }
    leader_ = groups.labels();
    for (steiner::WeightedEdge& edge : edges) edge = {leader_[edge.a], leader_[edge.b], edge.cost, edge.id};
    std::erase_if(edges, [](const steiner::WeightedEdge& edge) { return edge.a == edge.b; });
    return {std::move(nodeCosts), edges};
  }

  const TreePool& pool_;
  const Network& network_;
  const std::vector<Cost>& prices_;
  NetId net_;
  std::vector<int> leader_;
  bool merged_ = false;
  steiner::WeightedGraph graph_;
};

/// What the net's cheapest known tree costs. A search stops there, so too low a figure would weaken the
/// bound, though never make it false.
Cost knownCost(const TreePool& pool, std::size_t net, const std::vector<Cost>& prices, double perCost,
               Cost slackPerStep) {
  WideCost least = steiner::unreachable;
  for (const Candidate& tree : pool.trees(net)) {
    WideCost cost = static_cast<WideCost>(static_cast<double>(tree.route.cost) * perCost) +
                    slackPerStep * std::ssize(tree.route.steps);
    bool fits = tree.route.open == 0;
    for (const Use& use : tree.uses) {
      cost += WideCost{prices[idx(use.resource)]} * use.amount;
      fits = fits && use.amount <= pool.capacity(idx(use.resource));
    }
    if (fits) least = std::min(least, cost);
  }
  return static_cast<Cost>(least);
}

/// How far a link's cost in units can be above what the fabric's own rounded cost suggests.
Cost roundingSlack(const Network& network, const BoundUnits& units) {
  double slack = 0;
  for (std::size_t at = 0; at < network.links.size(); ++at) {
    slack = std::max(slack, static_cast<double>(units.links[at]) -
                                static_cast<double>(network.links[at].cost) * units.perCost);
  }
  return static_cast<Cost>(std::ceil(slack));
}

void addUp(const TreePool& pool, const BoundUnits& units, PriceBound& bound) {
  WideCost total = 0;
  for (const steiner::Bound& net : bound.nets) {
    bound.severed = bound.severed || net.value >= steiner::unreachable;
    total += net.value;
  }
  for (std::size_t r = 0; r < bound.prices.size(); ++r) total -= WideCost{bound.prices[r]} * pool.capacity(r);
  Cost grain = 0;
  for (const Cost cost : units.links) grain = std::gcd(grain, cost);
  grain = std::max<Cost>(grain, 1);
  const WideCost grains = (std::max<WideCost>(total, 0) + grain - 1) / grain;
  bound.value = static_cast<double>(total);
  bound.roundedUp = static_cast<double>(grains * grain);
}

void boundOpenNets(TreePool& pool, PriceBound& bound, const BoundUnits& units, Objective objective,
                   const NetBoundParams& params, const Monitor& monitor) {
  const Network& network = *pool.network();
  const bool withCosts = objective == Objective::Cost;
  const Cost slack = withCosts ? roundingSlack(network, units) : 0;
  std::map<std::pair<Amount, std::uint32_t>, std::vector<std::uint32_t>> netsByKind;
  for (std::uint32_t net = 0; net < pool.netCount(); ++net)
    if (!network.nets[net].pins.empty() && !bound.nets[net].exact)
      netsByKind[network.nets[net].kind()].push_back(net);
  std::vector<steiner::ExactSteiner> solvers(threadCount());
  std::atomic<std::int64_t> added = 0;
  for (const auto& group : netsByKind) {
    if (monitor.stopped()) break;
    const std::vector<std::uint32_t>& nets = group.second;
    const PricedNetwork priced(pool, bound.prices, withCosts ? &units.links : nullptr, NetId{nets.front()});
    parallelFor(nets.size(), [&](std::size_t at) {
      if (monitor.stopped()) return;
      const std::uint32_t net = nets[at];
      steiner::BoundParams effort = params.steiner;
      if (std::ssize(network.nets[net].pins) <= params.alwaysExact) effort.searchBudget = INT64_MAX;
      const Cost known = knownCost(pool, net, bound.prices, withCosts ? units.perCost : 0, slack);
      steiner::Bound found = solvers[threadSlot()].solve(priced.graph(), priced.pinsOf(net), known, effort);
      if (!found.edges.empty() && !priced.merged() && !pool.fixed(net))
        added += pool.add(net, pool.treeOf(net, network.routeAlong(found.edges))) ? 1 : 0;
      if (found.value >= bound.nets[net].value) bound.nets[net] = std::move(found);
    });
  }
  bound.treesAdded += added;
  addUp(pool, units, bound);
}

}  // namespace

BoundUnits unitsFor(const Fabric& fabric, const Network& network) {
  const FabricFacts& facts = fabric.facts();
  double total = 0;
  for (const Network::Link& link : network.links) total += static_cast<double>(link.cost) + 1;
  BoundUnits units;
  while (units.perCost * static_cast<double>(facts.unitCost) < priceResolution * facts.unitAmount)
    units.perCost *= 2;
  while (units.perCost * total > maxUnits) units.perCost /= 2;
  for (const Network::Link& link : network.links)
    units.links.push_back(static_cast<Cost>(static_cast<double>(link.cost) * units.perCost));
  return units;
}

std::optional<PriceBound> boundNets(TreePool& pool, const Prices& prices, const BoundUnits& units,
                                    Objective objective, const NetBoundParams& params,
                                    const Monitor& monitor) {
  PriceBound bound{.prices = wholePrices(pool, prices, units),
                   .nets = std::vector<steiner::Bound>(pool.netCount())};
  boundOpenNets(pool, bound, units, objective, params, monitor);
  if (monitor.stopped()) return std::nullopt;
  return bound;
}

void tightenBounds(TreePool& pool, PriceBound& bound, const BoundUnits& units, const NetBoundParams& params,
                   const Monitor& monitor) {
  boundOpenNets(pool, bound, units, Objective::Cost, params, monitor);
}

}  // namespace tollway::lp
