#include "engine/search/rectilinear.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <queue>
#include <ranges>
#include <tuple>
#include <utility>

namespace tollway {
namespace {

/// Limits a pass where expensive vias have made the full trees many.
constexpr int triesPerTerminal = 6;
/// Up to here, trying every pair of points is quicker than finding the near ones.
constexpr int mostPointsInFullGraph = 1000;

int median(int a, int b, int c) { return std::max(std::min(a, b), std::min(std::max(a, b), c)); }

/// The points after the terminals are branches, which have a via in any case.
[[gnu::always_inline]] inline int edgeCost(std::span<const PlanePoint> points, int from, int to,
                                           int terminals, ViaMetric metric) {
  const PlanePoint a = points[from], b = points[to];
  const int atPins = int{from < terminals} + int{to < terminals};
  const int vias = a.y == b.y ? 0 : a.x == b.x ? atPins : 1 + atPins / 2;
  return manhattan(a, b) + vias * metric.via;
}

/// Each point's nearest neighbour in each octant, which is all that a spanning tree needs, and the next point
/// in its row and in its column, to which vias may make it cheaper.
std::vector<std::pair<int, int>> nearPairs(std::vector<PlanePoint> points) {
  std::vector<std::pair<int, int>> pairs;
  std::vector<int> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  for (int turn = 0; turn < 4; ++turn) {
    std::ranges::sort(order, {}, [&](int i) { return std::pair(points[i].x + points[i].y, i); });
    std::map<int, int> waiting;  // by -y
    for (const int i : order) {
      for (auto at = waiting.lower_bound(-points[i].y); at != waiting.end(); at = waiting.erase(at)) {
        if (points[i].y - points[at->second].y > points[i].x - points[at->second].x) break;
        pairs.emplace_back(i, at->second);
      }
      waiting[-points[i].y] = i;
    }
    if (turn < 2) {
      std::ranges::sort(order, {}, [&](int i) { return std::tuple(points[i].x, points[i].y, i); });
      for (std::size_t i = 1; i < order.size(); ++i)
        if (points[order[i - 1]].x == points[order[i]].x) pairs.emplace_back(order[i - 1], order[i]);
    }
    for (PlanePoint& point : points)
      point = turn % 2 == 0 ? PlanePoint{point.y, point.x} : PlanePoint{-point.x, point.y};
  }
  return pairs;
}

}  // namespace

void RectilinearSteiner::build(std::span<const PlanePoint> terminals, int passes, ViaMetric metric) {
  metric_ = metric;
  points_.assign(terminals.begin(), terminals.end());
  branches_.clear();
  if (terminals.size() == 3) {
    const auto& t = terminals;
    branches_.push_back({median(t[0].x, t[1].x, t[2].x), median(t[0].y, t[1].y, t[2].y)});
  } else if (terminals.size() > Bottlenecks::maxTerminals) {
    addBranchesInPieces(std::ssize(terminals) > mostPointsInFullGraph ? passes / 2 : passes);
  } else if (terminals.size() > 3) {
    addBranches(terminals, passes);
  }
  points_.insert(points_.end(), branches_.begin(), branches_.end());
  span(points_, static_cast<int>(terminals.size()));
}

int RectilinearSteiner::length() const {
  int sum = 0;
  for (std::size_t i = 1; i < points_.size(); ++i) sum += manhattan(points_[i], points_[parents_[i]]);
  return sum;
}

/// Prim's minimum spanning tree.
void RectilinearSteiner::span(std::span<const PlanePoint> points, int terminals) {
  const int count = static_cast<int>(points.size());
  parents_.assign(count, 0);
  reach_.assign(count, INT32_MAX);
  if (count > mostPointsInFullGraph) return spanNearPairs(points, terminals);
  order_.resize(count);
  std::iota(order_.begin(), order_.end(), 0);
  for (int done = 1; done < count; ++done) {
    const int last = order_[done - 1];
    int nearest = done, least = INT32_MAX;
    for (int i = done; i < count; ++i) {
      const int at = order_[i];
      const int distance = edgeCost(points, at, last, terminals, metric_);
      parents_[at] = distance < reach_[at] ? last : parents_[at];
      reach_[at] = std::min(reach_[at], distance);
      nearest = reach_[at] < least ? i : nearest;
      least = std::min(least, reach_[at]);
    }
    std::swap(order_[done], order_[nearest]);
  }
}

void RectilinearSteiner::spanNearPairs(std::span<const PlanePoint> points, int terminals) {
  std::vector<std::vector<int>> neighbours(points.size());
  for (const auto& [a, b] : nearPairs({points.begin(), points.end()}))
    neighbours[a].push_back(b), neighbours[b].push_back(a);
  std::priority_queue<std::pair<int, int>, std::vector<std::pair<int, int>>, std::greater<>> queue;
  order_.clear();
  for (queue.emplace(0, 0); !queue.empty();) {
    const int at = queue.top().second;
    queue.pop();
    if (std::exchange(reach_[at], -1) < 0) continue;
    order_.push_back(at);
    for (const int next : neighbours[at]) {
      const int distance = edgeCost(points, next, at, terminals, metric_);
      if (distance >= reach_[next]) continue;
      parents_[next] = at;
      queue.emplace(reach_[next] = distance, next);
    }
  }
}

/// Cuts the spanning tree into subtrees that share a terminal, and are small enough to take whole.
void RectilinearSteiner::addBranchesInPieces(int passes) {
  span(points_, static_cast<int>(points_.size()));
  const std::vector<int> parents = parents_, order = order_;
  std::vector<std::vector<PlanePoint>> pieces(points_.size());
  for (std::size_t i = 0; i < points_.size(); ++i) pieces[i] = {points_[i]};
  for (const int at : order | std::views::drop(1) | std::views::reverse) {
    std::vector<PlanePoint>& piece = pieces[parents[at]];
    piece.insert(piece.end(), pieces[at].begin(), pieces[at].end());
    if (2 * piece.size() < Bottlenecks::maxTerminals) continue;
    addBranches(piece, passes);
    piece.resize(1);
  }
  addBranches(pieces[0], passes);
}

void RectilinearSteiner::addBranches(std::span<const PlanePoint> terminals, int passes) {
  span(terminals, static_cast<int>(terminals.size()));
  spanning_.assign(terminals, parents_, order_, metric_);
  listFullTrees(terminals, spanning_, metric_, listed_);
  rankFullTrees();

  const auto restart = [&](Concatenation& choice) {
    joined_.assign(spanning_);
    choice.trees.clear();
    choice.gain = 0;
  };
  restart(best_);
  fillGreedily(best_, UINT64_MAX);
  const int count = static_cast<int>(trees_.size());
  const int maxTries = passes * std::min(count, triesPerTerminal * static_cast<int>(terminals.size()));
  for (int tries = 0, untried = count; untried > 0 && tries < maxTries; ++tries, --untried) {
    const int forced = tries % count;
    if (std::ranges::count(best_.trees, forced) > 0) continue;
    restart(trial_);
    take(forced, trial_);
    std::uint64_t freed = 0;
    for (const int tree : best_.trees)
      if (std::popcount(trees_[tree]->members & trees_[forced]->members) < 2 &&
          joined_.saving(trees_[tree]->span()) == trees_[tree]->length + trees_[tree]->gain)
        take(tree, trial_);
      else
        freed |= trees_[tree]->members;
    fillGreedily(trial_, freed);
    if (trial_.gain > best_.gain) untried = count;
    if (trial_.gain >= best_.gain) std::swap(trial_, best_);
  }
  for (const int tree : best_.trees) {
    branches_.insert(branches_.end(), trees_[tree]->branches.begin(),
                     trees_[tree]->branches.begin() + trees_[tree]->size - 2);
  }
}

/// Keeps the shortest tree for each set of terminals.
void RectilinearSteiner::rankFullTrees() {
  trees_.clear();
  for (const FullTree& tree : listed_) trees_.push_back(&tree);
  std::ranges::sort(trees_, {}, [](const FullTree* t) { return std::tuple(t->members, t->length, t); });
  const auto repeats = std::ranges::unique(trees_, {}, &FullTree::members);
  trees_.erase(repeats.begin(), repeats.end());
}

void RectilinearSteiner::take(int tree, Concatenation& choice) {
  choice.gain += joined_.saving(trees_[tree]->span()) - trees_[tree]->length;
  choice.trees.push_back(tree);
  joined_.join(trees_[tree]->span());
}

/// Takes the tree with the most gain for its size until none gains. Gains only fall as trees are taken.
void RectilinearSteiner::fillGreedily(Concatenation& choice, std::uint64_t near) {
  open_.resize(trees_.size());
  std::size_t listed = 0;
  for (std::size_t tree = 0; tree < trees_.size(); ++tree) {
    open_[listed] = static_cast<int>(tree);
    listed += (trees_[tree]->members & near) != 0 ? 1 : 0;
  }
  open_.resize(listed);
  while (true) {
    int best = -1, bestGain = 0, bestEdges = 1;
    std::size_t kept = 0;
    for (const int tree : open_) {
      const int gain = joined_.saving(trees_[tree]->span()) - trees_[tree]->length;
      if (gain <= 0) continue;
      open_[kept++] = tree;
      const int edges = trees_[tree]->size - 1;
      if (gain * bestEdges > bestGain * edges)
        std::tie(best, bestGain, bestEdges) = std::tuple(tree, gain, edges);
    }
    open_.resize(kept);
    if (best < 0) return;
    take(best, choice);
  }
}

}  // namespace tollway
