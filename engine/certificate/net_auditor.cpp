#include "engine/certificate/net_auditor.hpp"

#include <algorithm>
#include <bit>
#include <queue>
#include <unordered_map>

namespace tollway::audit {
namespace {

/// Limits the checker's time and memory. The router's own bounds need far fewer partial trees.
constexpr std::size_t maxPartialTrees = 40'000'000;

}  // namespace

/// Some pins, which a partial tree joins to one more node.
struct NetAuditor::Subset {
  Cost fixed = 0;                         // the root's toll, and the moats that enclose another pin
  std::vector<std::pair<int, Cost>> own;  // pins with further moats, each with its part of `fixed`
  std::vector<NodeCost> seeds;            // partial trees made of two smaller ones
};

NetAuditor::NetAuditor(const TollMap& map)
    : map_(map),
      pinAt_(map.nodeTolls.size(), -1),
      distance_(map.nodeTolls.size(), infiniteCost),
      spent_(map.entrances.size()),
      depthRow_(map.nodeTolls.size(), -1) {}

void NetAuditor::begin(const std::vector<std::uint32_t>& pins, std::uint32_t root) {
  for (const std::uint32_t node : pins_) pinAt_[node] = -1;
  for (const std::uint32_t node : inMoats_) depthRow_[node] = -1;
  for (const std::size_t entrance : spentOn_) spent_[entrance] = 0;
  inMoats_.clear();
  spentOn_.clear();
  depths_.clear();
  pins_ = pins;
  root_ = root;
  for (std::size_t pin = 0; pin < pins.size(); ++pin) pinAt_[pins[pin]] = static_cast<std::int32_t>(pin);
}

/// Dijkstra's algorithm against the direction of the entrances, through what `admit(node, cost)` allows.
/// Leaves `distance_` set for the nodes that it returns.
template <class Length, class Admit>
std::vector<NetAuditor::NodeCost> NetAuditor::spread(const std::vector<NodeCost>& seeds, Length length,
                                                     Admit admit) {
  const auto farther = [](const NodeCost& a, const NodeCost& b) { return a.cost > b.cost; };
  std::priority_queue<NodeCost, std::vector<NodeCost>, decltype(farther)> queue(farther);
  const auto reach = [&](std::uint32_t node, Cost cost) {
    if (cost >= distance_[node] || !admit(node, cost)) return;
    distance_[node] = cost;
    queue.push({node, cost});
  };
  for (const NodeCost& seed : seeds) reach(seed.node, seed.cost);
  std::vector<NodeCost> reached;
  while (!queue.empty()) {
    const NodeCost here = queue.top();
    queue.pop();
    if (here.cost > distance_[here.node]) continue;
    reached.push_back(here);
    for (std::size_t at = map_.firstEntrance[here.node]; at < map_.firstEntrance[here.node + 1]; ++at)
      reach(map_.entrances[at].from, here.cost + length(at));
  }
  return reached;
}

/// Every tree runs from the root to the pin, and so through each distance from the pin up to the moat's
/// width. That much is taken out of the entrances' costs, which never go below zero.
void NetAuditor::widenMoat(const Certificate::Moat& moat, bool record) {
  const int pin = pinAt_[moat.node];
  if (pin < 0) throw Rejection("a moat is not around one of its pins");
  const std::vector<NodeCost> inside = spread(
      {{moat.node, 0}}, [&](std::size_t at) { return map_.entrances[at].cost - spent_[at]; },
      [&](std::uint32_t, Cost cost) { return cost < moat.width; });
  const bool enclosesRoot = distance_[root_] < moat.width;
  for (const auto& [node, cost] : inside) {
    for (std::size_t at = map_.firstEntrance[node]; at < map_.firstEntrance[node + 1]; ++at) {
      const Cost crossed = std::min(moat.width, distance_[map_.entrances[at].from]) - cost;
      if (crossed <= 0) continue;
      if (spent_[at] == 0) spentOn_.push_back(at);
      spent_[at] += crossed;
    }
    if (!record) continue;
    if (depthRow_[node] < 0) {
      depthRow_[node] = static_cast<std::int32_t>(inMoats_.size());
      inMoats_.push_back(node);
      depths_.resize(inMoats_.size() * pins_.size());
    }
    depths_[depthRow_[node] * pins_.size() + pin] += moat.width - cost;
  }
  for (const NodeCost& reach : inside) distance_[reach.node] = infiniteCost;
  if (enclosesRoot) throw Rejection("a moat is so wide that it encloses the root");
}

Cost NetAuditor::depth(std::uint32_t node, int pin) const {
  return depthRow_[node] < 0 ? 0 : depths_[depthRow_[node] * pins_.size() + pin];
}

NetAuditor::Subset NetAuditor::subsetOf(PinSet pins) const {
  Subset subset{.fixed = map_.nodeTolls[root_]};
  for (int pin = 0; pin < std::ssize(pins_); ++pin) {
    Cost aroundOthers = 0;
    for (int other = 0; other < std::ssize(pins_); ++other)
      if ((pins >> other & 1U) == 0) aroundOthers = std::max(aroundOthers, depth(pins_[other], pin));
    subset.fixed += aroundOthers;
    if (aroundOthers < depth(pins_[pin], pin)) subset.own.emplace_back(pin, aroundOthers);
  }
  return subset;
}

/// The rest of the tree runs from the root to `node` and to the other pins, across every moat around them.
Cost NetAuditor::stillToPay(const Subset& subset, std::uint32_t node) const {
  Cost total = subset.fixed;
  for (const auto& [pin, counted] : subset.own) total += std::max<Cost>(0, depth(node, pin) - counted);
  return total;
}

/// The cheapest partial tree from each node to the pins, wherever it can be part of an optimal tree that
/// costs less than `limit`. One that is more expensive than a partial tree from another pin cannot: that
/// would replace it.
std::vector<NetAuditor::NodeCost> NetAuditor::hang(PinSet pins, const Subset& subset, Cost limit) {
  Cost fromOtherPin = infiniteCost;
  std::vector<NodeCost> trees = spread(
      subset.seeds, [&](std::size_t at) { return map_.entrances[at].cost; },
      [&](std::uint32_t node, Cost cost) {
        if (pinAt_[node] >= 0 && (pins >> pinAt_[node] & 1U) == 0)
          fromOtherPin = std::min(fromOtherPin, cost);
        return cost <= fromOtherPin && cost + stillToPay(subset, node) < limit;
      });
  for (const NodeCost& tree : trees) distance_[tree.node] = infiniteCost;
  std::erase_if(trees, [&](const NodeCost& tree) { return tree.cost > fromOtherPin; });
  return trees;
}

/// The recursion of Dreyfus and Wagner, over subsets of rising size. Returns `limit` if no tree costs less.
Cost NetAuditor::cheapestBelow(Cost limit) {
  std::vector<std::unordered_map<PinSet, Subset>> bySize(pins_.size());
  const auto seed = [&](PinSet pins, NodeCost tree) {
    const auto [entry, isNew] = bySize[std::popcount(pins)].try_emplace(pins);
    if (isNew) entry->second = subsetOf(pins);
    if (tree.cost + stillToPay(entry->second, tree.node) < limit) entry->second.seeds.push_back(tree);
  };
  for (std::size_t pin = 0; pin < pins_.size(); ++pin)
    if (pins_[pin] != root_) seed(PinSet{1} << pin, {pins_[pin], 0});
  std::unordered_map<std::uint32_t, std::vector<std::pair<PinSet, Cost>>> treesAt;
  std::size_t made = 0;
  for (std::size_t size = 1; size < pins_.size(); bySize[size++].clear()) {
    for (const auto& [pins, subset] : bySize[size]) {
      for (const auto& [node, cost] : hang(pins, subset, limit)) {
        if (size + 1 == pins_.size() && node == root_) return cost + map_.nodeTolls[root_];
        auto& partners = treesAt[node];
        for (const auto& [others, othersCost] : partners) {
          if ((others & pins) != 0) continue;
          seed(others | pins, {node, cost + othersCost});
          ++made;
        }
        partners.emplace_back(pins, cost);
        if (++made > maxPartialTrees) throw Rejection("its bound is too far above its moats to be confirmed");
      }
    }
  }
  return limit;
}

Cost NetAuditor::cheapestTree(const std::vector<std::uint32_t>& pins) {
  if (pins.size() == 1) return map_.nodeTolls[pins.front()];
  begin(pins, pins.front());
  return cheapestBelow(infiniteCost);
}

void NetAuditor::confirm(const std::vector<std::uint32_t>& pins, const Certificate::NetBound& claim) {
  begin(pins, claim.root);
  if (pinAt_[root_] < 0) throw Rejection("its root is not one of its pins");
  Cost shown = map_.nodeTolls[root_];
  for (const Certificate::Moat& moat : claim.moats) shown = std::min(shown + moat.width, infiniteCost);
  const bool needsSearch = claim.bound > shown;
  if (needsSearch && (pins.size() < 2 || pins.size() > Certificate::searchedPins))
    throw Rejection("its moats add up to less than its bound");
  for (const Certificate::Moat& moat : claim.moats) widenMoat(moat, needsSearch);
  if (needsSearch && cheapestBelow(claim.bound) < claim.bound)
    throw Rejection("it has a tree that costs less than its bound");
}

}  // namespace tollway::audit
