#include "engine/exact/problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tollway::exact {
namespace {

/// Beyond this many grains in a link, an LP's tolerances could hide a whole grain.
constexpr double maxGrains = 1e5;
constexpr int maxDecimals = 6;
/// Relaxations are trusted to this part of a grain; without a grain, to this share of the cost.
constexpr double grainTolerance = 1e-3;
constexpr double shareTolerance = 1e-7;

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
  const double grain = grainOf(positive), median = positive[positive.size() / 2];
  whole = grain > 0 && positive.back() <= maxGrains * grain;
  unit = whole ? grain : median;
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
  return whole ? cost - 1 + grainTolerance : cost * (1 - shareTolerance);
}

double Problem::roundedBound(double value) const {
  return std::max(0.0, whole ? std::ceil(value - grainTolerance) : value);
}

}  // namespace tollway::exact
