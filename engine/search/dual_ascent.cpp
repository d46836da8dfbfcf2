#include "engine/search/dual_ascent.hpp"

#include <algorithm>
#include <functional>
#include <queue>

namespace tollway::steiner {
namespace {

/// A moat keeps its turn until its cut is this much larger than the smallest one. Less gives a
/// slightly better bound in more steps.
constexpr int turnTolerancePercent = 125;

}  // namespace

void DualAscent::start(Subgraph& region) {
  left_.clear();
  visits_.clear();
  round_ = 0;
  fitTo(region);
}

void DualAscent::fitTo(const Subgraph& region) {
  for (int arc = static_cast<int>(left_.size()); arc < region.arcCount(); ++arc)
    left_.push_back(region.arc(arc).cost);
  visits_.resize(region.nodeCount());
}

void DualAscent::enclose(Subgraph& region, int node, Weight distance) {
  const Subgraph::ArcRange arcs = region.arcsInto(node);
  if (arcs.end > std::ssize(left_)) fitTo(region);
  visits_[node].inside = true;
  enclosed_.push_back(node);
  for (int arc = arcs.begin; arc < arcs.end; ++arc) {
    const int tail = region.arc(arc).tail;
    Visit& visit = visits_[tail];
    const bool seen = visit.round == round_;
    cutArcs_ += seen && visit.inside ? -1 : 1;
    const Weight reach = distance + left_[arc];
    if (!seen || reach < visit.distance) {
      visit = {round_, false, reach};
      if (reach == distance) {
        level_.push_back(tail);
      } else {
        heap_.emplace_back(reach, tail);
        std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
      }
    }
  }
}

/// Dijkstra's search backwards from the terminal. It ends at `limit`, at an active terminal, or
/// when `stop(arcs in the cut)` holds. Returns how far it got.
template <class Stop>
Weight DualAscent::widen(Subgraph& region, int terminal, Weight limit, Stop stop) {
  enclosed_.clear();
  heap_.clear();
  level_.assign(1, terminal);
  visits_[terminal] = {++round_, false, 0};
  cutArcs_ = 0;
  joined_ = false;
  for (Weight distance = 0;;) {
    while (!level_.empty()) {
      const int node = level_.back();
      level_.pop_back();
      if (node != terminal && node < std::ssize(active_) && active_[node] != 0) {
        joined_ = true;
        return distance;
      }
      if (!visits_[node].inside) enclose(region, node, distance);
    }
    if (heap_.empty()) return unreachable;
    const auto [reach, node] = heap_.front();
    if (!visits_[node].inside) {
      if (reach > distance && stop(cutArcs_)) return distance;
      if (reach >= limit) return limit;
      distance = reach;
      level_.push_back(node);
    }
    std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
    heap_.pop_back();
  }
}

void DualAscent::pay(Subgraph& region, Weight width) {
  for (const int node : enclosed_) {
    const Subgraph::ArcRange arcs = region.arcsInto(node);
    const Weight inner = visits_[node].distance;
    for (int arc = arcs.begin; arc < arcs.end; ++arc) {
      const Weight outer = std::min(width, visits_[region.arc(arc).tail].distance);
      left_[arc] -= std::max<Weight>(0, outer - inner);
    }
  }
}

Ascent DualAscent::run(Subgraph& region, int root) {
  start(region);
  active_.assign(region.terminalCount(), 1);
  Ascent ascent{root, {}, region.terminalCost(root)};
  using Turn = std::pair<int, int>;  // the cut's size when last seen, and the terminal
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
  for (int terminal = 0; terminal < region.terminalCount(); ++terminal)
    if (terminal != root) turns.emplace(0, terminal);
  while (!turns.empty()) {
    const int terminal = turns.top().second;
    turns.pop();
    const Weight width = widen(region, terminal, unreachable, [&](Weight cutArcs) {
      return !turns.empty() && cutArcs * 100 > Weight{turns.top().first} * turnTolerancePercent;
    });
    if (width == unreachable) {
      ascent.value = unreachable;
      break;
    }
    if (width > 0) {
      pay(region, width);
      ascent.steps.push_back({terminal, width});
      ascent.value += width;
    }
    if (joined_)
      active_[terminal] = 0;
    else
      turns.emplace(cutArcs_, terminal);
  }
  return ascent;
}

void DualAscent::tabulateDepths(Subgraph& region, const Ascent& ascent, std::vector<Weight>& depths) {
  start(region);
  active_.clear();
  depths.clear();
  const std::size_t terminals = region.terminalCount();
  for (const Ascent::MoatStep& step : ascent.steps) {
    widen(region, step.terminal, step.width, [](Weight) { return false; });
    pay(region, step.width);
    depths.resize(region.nodeCount() * terminals, 0);
    for (const int node : enclosed_)
      depths[node * terminals + step.terminal] += step.width - visits_[node].distance;
  }
  depths.resize(region.nodeCount() * terminals, 0);
}

}  // namespace tollway::steiner
