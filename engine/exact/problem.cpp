#include "engine/exact/problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "engine/base/partition.hpp"

namespace tollway::exact {
namespace {

constexpr int maxDecimals = 6;
/// A limit lies this part of a grain above the cost that it admits, so that solvers see that cost as within
/// it.
constexpr double grainTolerance = 1e-3;
/// A routing counts as better only if it saves this share of the cost. Bounds in doubles can show no less.
constexpr double shareTolerance = 1e-9;
/// A link this many times as long as any that the nets need is a barrier, and says nothing of what is
/// typical.
constexpr double barrierRatio = 1e3;
/// Costs stay below 2^this, so that their products are finite.
constexpr int maxCostExponent = 400;

/// The largest decimal fraction of which every length is a multiple, or 0.
double grainOf(std::span<const double> lengths) {
  double scale = 1;
  for (int decimals = 0; decimals <= maxDecimals; ++decimals, scale *= 10) {
    std::int64_t grain = 0;
    const auto isWhole = [&](double length) {
      const double scaled = length * scale;
      if (scaled > 0x1p50 || std::abs(scaled - std::round(scaled)) > 1e-13 * scaled) return false;
      grain = std::gcd(grain, std::llround(scaled));
      return true;
    };
    if (std::ranges::all_of(lengths, isWhole))
      return static_cast<double>(std::max<std::int64_t>(grain, 1)) / scale;
  }
  return 0;
}

/// The least length such that links no longer than it join the pins of each net, capacities aside.
double bottleneckOf(const Problem& problem, std::span<const double> lengths) {
  std::vector<int> order(lengths.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int l) { return lengths[l]; });
  Partition joined(problem.nodeCount());
  auto next = order.begin();
  for (const Problem::FreeNet& net : problem.nets) {
    for (const int pin : net.pins)
      for (; next != order.end() && joined.find(pin) != joined.find(net.pins[0]); ++next)
        joined.unite(problem.links[*next].a, problem.links[*next].b);
  }
  return next == order.begin() ? 0 : lengths[*std::prev(next)];
}

}  // namespace

Problem::Problem(const Routing& routing, std::span<const double> lengths)
    : network(routing.fabric().network()), linksAt(network->nodeCount) {
  std::vector<std::int64_t> taken(routing.facts().resources);
  std::vector<Use> uses;
  for (std::uint32_t n = 0; n < network->nets.size(); ++n) {
    const Network::NetPins& given = network->nets[n];
    const bool locked = routing.locked(NetId{n});
    uses.clear();
    routing.fabric().uses(NetId{n}, locked ? routing.route(NetId{n}) : Route(), uses);
    for (const Use& use : uses) taken[idx(use.resource)] += use.amount;
    if (locked || given.pins.size() < 2) continue;
    FreeNet& net = nets.emplace_back(FreeNet{.id = NetId{n}, .width = given.width});
    for (const NodeId pin : given.pins) net.pins.push_back(static_cast<int>(idx(pin)));
    std::ranges::sort(net.pins);
  }
  for (const Network::Link& given : network->links) {
    for (const NodeId end : {given.a, given.b}) linksAt[idx(end)].push_back(linkCount());
    links.push_back({.a = static_cast<int>(idx(given.a)), .b = static_cast<int>(idx(given.b))});
  }
  scaleCosts(lengths);
  numberResources(routing.fabric(), taken);
  for (const CostedLink& link : links) ceiling += link.cost * link.room;
}

void Problem::scaleCosts(std::span<const double> lengths) {
  std::vector<double> positive;
  std::ranges::copy_if(lengths, std::back_inserter(positive), [](double length) { return length > 0; });
  if (positive.empty()) positive.push_back(1);
  std::ranges::sort(positive);
  const double barrier = barrierRatio * std::max(positive.front(), bottleneckOf(*this, lengths));
  const double median = positive[(std::ranges::upper_bound(positive, barrier) - positive.begin()) / 2];
  const double grain = grainOf(positive);
  whole = grain > 0;
  // Dividing by a power of two rounds nothing.
  unit = whole ? grain
               : std::ldexp(1, std::max(std::ilogb(median), std::ilogb(positive.back()) - maxCostExponent));
  typical = median / unit;
  for (int l = 0; l < linkCount(); ++l)
    links[l].cost = whole ? std::round(lengths[l] / unit) : lengths[l] / unit;
}

void Problem::numberResources(const Fabric& fabric, const std::vector<std::int64_t>& taken) {
  numbers_.assign(taken.size(), 0);
  resources.resize(1);
  const auto number = [&](ResourceId id, std::int64_t least, std::int64_t demand) {
    if (id == noResource) return 0;
    const std::int64_t capacity = fabric.capacity(id) - taken[idx(id)];
    if (numbers_[idx(id)] == 0 && demand > capacity) {
      numbers_[idx(id)] = resourceCount();
      resources.push_back({id, capacity, 2 * least > capacity});
    }
    return numbers_[idx(id)];
  };
  Amount thinnest = unlimited, widest = 0;
  for (const FreeNet& net : nets)
    thinnest = std::min(thinnest, net.width), widest = std::max(widest, net.width);
  const std::int64_t count = netCount();
  const auto holds = [&](ResourceId id, std::int64_t amount) {
    return id == noResource ? count : std::min(count, fabric.capacity(id) / amount);
  };

  for (std::uint32_t node = 0; node < linksAt.size(); ++node) {
    const ResourceId id = network->resourceOf(NodeId{node});
    nodeResources.push_back(number(id, thinnest, count * widest));
    exclusiveNodes.push_back(holds(id, thinnest) < 2);
  }
  std::vector<std::int64_t> limitUses(taken.size());
  for (int l = 0; l < linkCount(); ++l) {
    const Network::Link& given = network->links[l];
    const Network::LayerWidths& layer = network->layers[given.layer];
    const std::int64_t least = std::int64_t{std::max(thinnest, layer.minWidth)} + layer.spacing;
    links[l].resource =
        number(given.resource, least, count * (std::max(widest, layer.minWidth) + layer.spacing));
    links[l].room = static_cast<int>(
        std::min({holds(given.resource, least), holds(network->resourceOf(given.a), thinnest),
                  holds(network->resourceOf(given.b), thinnest)}));
    for (const ResourceId limit : network->limitsOf(given)) limitUses[idx(limit)] += count;
  }
  // This also lists any resource that is overfull before a wire is laid.
  for (std::uint32_t r = 0; r < taken.size(); ++r) number(ResourceId{r}, 1, limitUses[r]);
}

bool Problem::isPin(int net, int node) const { return std::ranges::binary_search(nets[net].pins, node); }

double Problem::limitBelow(double cost) const {
  const double byShare = cost * (1 - shareTolerance);
  return whole && byShare > cost - 1 ? cost - 1 + grainTolerance : byShare;
}

/// If all the links within the limit cannot add up to more than it, a routing must use one of the others.
double Problem::boundAbove(double limit) const {
  double within = 0, cheapestOther = HUGE_VAL;
  for (const CostedLink& link : links)
    if (link.cost <= limit)
      within += link.cost * link.room;
    else
      cheapestOther = std::min(cheapestOther, link.cost);
  const double roundingShare = linkCount() * std::numeric_limits<double>::epsilon();
  if (within * (1 + roundingShare) <= limit && cheapestOther != HUGE_VAL) return cheapestOther;
  return whole ? std::floor(limit) + 1 : limit;
}

double Problem::roundedBound(double value) const {
  return std::max(0.0, whole ? std::ceil(value - grainTolerance) : value);
}

}  // namespace tollway::exact
