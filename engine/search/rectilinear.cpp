#include "engine/search/rectilinear.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <ranges>
#include <tuple>

namespace tollway {
namespace {

/// Limits a pass where expensive vias have made the full trees many.
constexpr int triesPerTerminal = 6;

int median(int a, int b, int c) { return std::max(std::min(a, b), std::min(std::max(a, b), c)); }

}  // namespace

void RectilinearSteiner::build(std::span<const PlanePoint> terminals, int passes, ViaMetric metric) {
  metric_ = metric;
  points_.assign(terminals.begin(), terminals.end());
  branches_.clear();
  if (terminals.size() == 3) {
    const auto& t = terminals;
    branches_.push_back({median(t[0].x, t[1].x, t[2].x), median(t[0].y, t[1].y, t[2].y)});
  } else if (terminals.size() > Bottlenecks::maxTerminals) {
    addBranchesInPieces(passes);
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

/// Prim's minimum spanning tree. The points after the terminals are branches, which have a via in any case.
void RectilinearSteiner::span(std::span<const PlanePoint> points, int terminals) {
  const int count = static_cast<int>(points.size());
  parents_.assign(count, 0);
  reach_.assign(count, INT32_MAX);
  order_.resize(count);
  std::iota(order_.begin(), order_.end(), 0);
  for (int done = 1; done < count; ++done) {
    const int last = order_[done - 1];
    int nearest = done, least = INT32_MAX;
    for (int i = done; i < count; ++i) {
      const int at = order_[i];
      const PlanePoint a = points[at], b = points[last];
      const int atPins = int{at < terminals} + int{last < terminals};
      const int vias = a.y == b.y ? 0 : a.x == b.x ? atPins : 1 + atPins / 2;
      const int distance = manhattan(a, b) + vias * metric_.via;
      parents_[at] = distance < reach_[at] ? last : parents_[at];
      reach_[at] = std::min(reach_[at], distance);
      nearest = reach_[at] < least ? i : nearest;
      least = std::min(least, reach_[at]);
    }
    std::swap(order_[done], order_[nearest]);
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
