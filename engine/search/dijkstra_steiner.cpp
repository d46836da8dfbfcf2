#include "engine/search/dijkstra_steiner.hpp"

#include <algorithm>
#include <tuple>

#include "engine/base/vectors.hpp"

namespace tollway::steiner {
namespace {

/// Scanning this many labels for a partner takes about as long as one attempt to make a label.
constexpr int scansPerAttempt = 16;

bool holds(std::uint64_t mask, int terminal) { return ((mask >> terminal) & 1U) != 0; }

}  // namespace

/// Among equal keys the larger tree goes first, which crosses a plateau quickly.
bool DijkstraSteiner::after(const HeapItem& a, const HeapItem& b) {
  return std::tie(a.key, b.cost, a.label) > std::tie(b.key, a.cost, b.label);
}

int DijkstraSteiner::setOf(Mask mask) {
  int& index = setIndex_[mask];
  if (index >= 0) return index;
  index = static_cast<int>(sets_.size());
  const auto depth = [&](int node, int terminal) { return (*depths_)[node * terminals_ + terminal]; };
  TerminalSet set{mask, rootCost_, unreachable, static_cast<int>(moats_.size()), 0};
  for (int terminal = 0; terminal < terminals_; ++terminal) {
    const Weight all = depth(terminal, terminal);
    Weight shared = holds(mask, terminal) ? 0 : all;
    for (int other = 0; other < terminals_ && shared < all; ++other)
      shared = std::max(shared, holds(mask, other) ? 0 : depth(other, terminal));
    set.ahead += shared;
    if (shared < all) moats_.push_back({terminal, shared});
  }
  set.endMoat = static_cast<int>(moats_.size());
  sets_.push_back(set);
  work_ += terminals_ / 4;
  return index;
}

Weight DijkstraSteiner::futureCost(const TerminalSet& set, int node) const {
  Weight total = set.ahead;
  const std::size_t row = static_cast<std::size_t>(node) * terminals_;
  if (row < depths_->size())
    for (int moat = set.firstMoat; moat < set.endMoat; ++moat)
      total += std::max<Weight>(0, (*depths_)[row + moats_[moat].terminal] - moats_[moat].shared);
  return total;
}

void DijkstraSteiner::offer(const PartialTree& label) {
  ++work_;
  TerminalSet& set = sets_[label.set];
  if (label.cost > set.hookUp) return;  // joining these terminals to the others directly costs less
  if (label.node < terminals_ && !holds(set.mask, label.node)) set.hookUp = label.cost;
  const Weight key = label.cost + futureCost(set, label.node);
  if (key >= ceiling_) return;
  int& index = labelIndex_[(static_cast<Mask>(label.set) << 32U) | static_cast<Mask>(label.node)];
  if (index < 0) {
    index = static_cast<int>(labels_.size());
    labels_.push_back(label);
  } else if (label.cost < labels_[index].cost) {
    labels_[index] = label;
  } else {
    return;
  }
  heap_.push_back({key, label.cost, index});
  std::push_heap(heap_.begin(), heap_.end(), after);
}

void DijkstraSteiner::settle(Subgraph& region, int index) {
  const PartialTree label = labels_[index];
  const Mask mask = sets_[label.set].mask;
  const Subgraph::ArcRange arcs = region.arcsInto(label.node);
  for (int at = arcs.begin; at < arcs.end; ++at) {
    const Subgraph::InArc arc = region.arc(at);
    offer({label.cost + arc.cost, arc.tail, label.set, index, ~arc.id});
  }
  if (std::ssize(settled_) <= label.node) settled_.resize(region.nodeCount());
  std::vector<Settled>& here = settled_[label.node];
  work_ += std::ssize(here) / scansPerAttempt;
  for (const Settled& other : here) {
    if ((other.mask & mask) == 0) {
      const PartialTree& partner = labels_[other.label];
      if (partner.cost <= sets_[partner.set].hookUp)
        offer({label.cost + partner.cost, label.node, setOf(mask | other.mask), index, other.label});
    }
  }
  here.push_back({mask, index});
}

std::vector<int> DijkstraSteiner::edgesOf(int index) const {
  std::vector<int> edges;
  std::vector<int> open{index};
  while (!open.empty()) {
    const PartialTree& label = labels_[open.back()];
    open.pop_back();
    if (label.from < 0) continue;
    open.push_back(label.from);
    if (label.with >= 0)
      open.push_back(label.with);
    else
      edges.push_back(~label.with);
  }
  return distinct(std::move(edges));
}

void DijkstraSteiner::search(Subgraph& region, const std::vector<Weight>& depths, Weight ceiling,
                             std::int64_t budget, Bound& bound) {
  for (const PartialTree& label : labels_)
    if (label.node < std::ssize(settled_)) settled_[label.node].clear();
  setIndex_.clear();
  labelIndex_.clear();
  sets_.clear();
  moats_.clear();
  labels_.clear();
  heap_.clear();
  depths_ = &depths;
  terminals_ = region.terminalCount();
  rootCost_ = region.terminalCost(bound.ascent.root);
  ceiling_ = ceiling;
  work_ = 0;

  Mask everyone = 0;
  for (int terminal = 0; terminal < terminals_; ++terminal) {
    if (terminal != bound.ascent.root) {
      everyone |= Mask{1} << terminal;
      offer({0, terminal, setOf(Mask{1} << terminal), -1, 0});
    }
  }
  while (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end(), after);
    const HeapItem entry = heap_.back();
    heap_.pop_back();
    const PartialTree& label = labels_[entry.label];
    if (entry.cost != label.cost || label.cost > sets_[label.set].hookUp) continue;
    bound.value = entry.key;
    bound.exact = label.node == bound.ascent.root && sets_[label.set].mask == everyone;
    if (bound.exact) bound.edges = edgesOf(entry.label);
    if (bound.exact || work_ > budget) return;
    settle(region, entry.label);
  }
  bound.value = ceiling;
  bound.exact = true;
}

}  // namespace tollway::steiner
