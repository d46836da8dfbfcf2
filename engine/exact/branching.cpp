#include "engine/exact/branching.hpp"

#include <algorithm>

namespace tollway::exact {
namespace {

constexpr double minUsage = 1e-6;
/// Gains below this count as this, so that the other side still tells two splits apart.
constexpr double minGain = 1e-3;
constexpr double minRate = 0.01;
constexpr double minRemoved = 0.1;
/// Children solved before a split's history is trusted.
constexpr int reliableCount = 2;
/// An expensive resource has no cheap way round, so its split is preferred.
constexpr double priceWeight = 0.5;
constexpr double maxPriceWeight = 1.5;

void addArcSplits(const Domain& domain, std::span<const double> usage, std::vector<Split>& splits) {
  for (int v = 0; v < domain.vertexCount(); ++v) {
    Split split{.kind = Split::BranchSubject::Arc, .net = domain.net};
    int entering = 0;
    for (int a = domain.firstIn[v]; a < domain.firstIn[v + 1]; ++a) {
      if (usage[a] < minUsage || domain.arcs[a].sinks == 0) continue;
      ++entering;
      split.removed[0] += usage[a];
      if (usage[a] > split.removed[1]) split.item = a, split.removed[1] = usage[a];
    }
    split.removed[0] -= split.removed[1];
    if (entering > 1) splits.push_back(split);
  }
}

}  // namespace

BranchNode Split::child(const Problem& problem, BranchNode node, int side) const {
  Domain& own = node.domain(net);
  if (kind == BranchSubject::Link) {
    if (side == 0) node.forced.emplace_back(net, item);
    if (side == 1) own.forbid([&](const Domain::Arc& arc) { return arc.link == item; });
  } else if (kind == BranchSubject::Arc) {
    const int head = own.arcs[item].head;
    for (int a = own.firstIn[head]; a < own.firstIn[head + 1]; ++a)
      if ((a == item) == (side == 1)) own.arcs[a].sinks = 0;
  } else {
    for (int other = 0; other < problem.netCount(); ++other) {
      if ((other == net) != (side == 1)) continue;
      for (Domain& domain : node.sub.options[other]) {
        domain.forbid([&](const Domain::Arc& arc) {
          bool takes = domain.vertices[arc.tail].resource == item;
          forEachTake(
              problem, domain, arc, [&](int r, Amount /*amount*/) { takes = takes || r == item; });
          return takes;
        });
      }
    }
  }
  return node;
}

std::vector<Split> shareSplits(const Problem& problem, const Subproblem& sub,
                               const std::vector<std::vector<float>>& shares) {
  std::vector<Split> splits;
  for (int r = 1; r < problem.resourceCount(); ++r) {
    if (!problem.resources[r].exclusive) continue;
    Split split{.item = r, .price = sub.prices[r] / problem.typical};
    for (int net = 0; net < problem.netCount(); ++net) {
      const double share = shares[net][r];
      split.removed[0] += std::min(share, split.removed[1]);
      if (share > split.removed[1]) split.net = net, split.removed[1] = share;
    }
    if (split.removed[0] > 0) splits.push_back(split);
  }
  return splits;
}

std::vector<Split> flowSplits(const Problem& problem, const BranchNode& node, const ArcValues& usage) {
  std::vector<std::vector<float>> shares(problem.nets.size(), std::vector<float>(problem.resources.size()));
  for (int net = 0; net < problem.netCount(); ++net) {
    const Domain& domain = node.domain(net);
    for (int a = 0; a < domain.arcCount(); ++a) {
      const auto used = static_cast<float>(usage[net][a]);
      if (used >= minUsage)
        forEachTake(problem, domain, domain.arcs[a],
                    [&](int r, Amount /*amount*/) { shares[net][r] += used; });
    }
  }
  std::vector<Split> splits = shareSplits(problem, node.sub, shares);
  if (!splits.empty()) return splits;
  for (int net = 0; net < problem.netCount(); ++net) addArcSplits(node.domain(net), usage[net], splits);
  return splits;
}

std::vector<Split> linkSplits(const LinkValues& point) {
  std::vector<Split> splits;
  for (int net = 0; net < std::ssize(point); ++net) {
    for (int link = 0; link < std::ssize(point[net]); ++link) {
      const double x = point[net][link];
      if (x > minUsage && x < 1 - minUsage)
        splits.push_back({Split::BranchSubject::Link, net, link, {1 - x, x}});
    }
  }
  return splits;
}

/// Arcs are numbered anew for each LP, so their splits are told apart by net alone.
PseudoCosts::Key PseudoCosts::keyOf(const Split& split, int side) {
  return {split.kind, split.kind == Split::BranchSubject::Arc ? split.net : split.item, side};
}

void PseudoCosts::learn(const Split& split, int side, double gain) {
  const double rate = std::max(gain, 0.0) / std::max(split.removed[side], minRemoved);
  for (Mean* mean : {&means_[keyOf(split, side)], &overall_}) mean->sum += rate, ++mean->count;
}

bool PseudoCosts::knows(const Split& split) const {
  const auto known = means_.find(keyOf(split, 1));
  return known != means_.end() && known->second.count >= reliableCount;
}

double PseudoCosts::score(const Split& split) const {
  std::array<double, 2> gains{};
  for (const int side : {0, 1}) {
    const auto known = means_.find(keyOf(split, side));
    const Mean& mean = known == means_.end() ? overall_ : known->second;
    gains[side] = (mean.count > 0 ? std::max(mean.sum / mean.count, minRate) : 1) * split.removed[side];
  }
  return score(gains[0], gains[1]) * (1 + std::min(priceWeight * split.price, maxPriceWeight));
}

double PseudoCosts::score(double one, double other) {
  return std::max(one, minGain) * std::max(other, minGain);
}

}  // namespace tollway::exact
