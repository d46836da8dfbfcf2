#pragma once

#include <vector>

#include "engine/search/bounded_queue.hpp"
#include "engine/search/view.hpp"

namespace tollway {

/// A* from many nodes towards a box, bounded by the cost to beat. Nothing is cleared or allocated between
/// searches.
template <SearchView View>
class AStar {
 public:
  /// Only nodes through which the goal could be reached for less than `bound` are ever labelled.
  void start(const View& view, const SearchBox& goal, Cost bound) {
    if (labels_.size() < view.nodeCount()) labels_.resize(view.nodeCount());
    if (++stamp_ == 0) {
      labels_.assign(labels_.size(), {});
      stamp_ = 1;
    }
    queue_.clear(bound);
    view_ = &view;
    goal_ = goal;
    bound_ = bound;
  }

  /// Adds a source.
  [[gnu::always_inline]] void seed(std::uint32_t node, Cost distance = 0) {
    reach(*view_, goal_, node, distance, noNode);
  }

  /// After `run` has returned, makes a node that it reached a source, to go on from a grown tree.
  void reseed(std::uint32_t node) {
    queue_.rewind();
    labels_[node].stamp = 0;  // even one at distance 0, which a path of free steps led to, must be expanded
    seed(node);
  }

  /// Expands nodes, nearest first, until `arrived(node)`; returns that node, or `noNode`. Entering a node
  /// costs `entry(node)`.
  template <class EntryCost, class Arrived>
  std::uint32_t run(EntryCost entry, Arrived arrived) {
    const View& view = *view_;
    const SearchBox goal = goal_;
    while (!queue_.empty()) {
      const auto [node, tag] = queue_.pop();
      const Cost distance = labels_[node].distance;
      if (static_cast<std::uint32_t>(distance) != tag) continue;
      if (arrived(node)) return node;
      ++work_;
      view.forEachArc(
          node, [&](std::uint32_t next, std::uint32_t step, Cost cost) __attribute__((always_inline)) {
            reach(view, goal, next, distance + cost + entry(next), step);
          });
    }
    return noNode;
  }

  bool reached(std::uint32_t node) const { return labels_[node].stamp == stamp_; }
  Cost distance(std::uint32_t node) const { return labels_[node].distance; }

  /// Appends the steps from the node back to a source, and returns that source.
  std::uint32_t trace(std::uint32_t node, std::vector<std::uint32_t>& steps) const {
    for (std::uint32_t step = labels_[node].step; step != noNode; step = labels_[node].step) {
      steps.push_back(step);
      const auto [a, b] = view_->ends(step);
      node = node == a ? b : a;
    }
    return node;
  }

  std::int64_t work() const { return work_; }

 private:
  struct AStarLabel {
    Cost distance = 0;
    std::uint32_t stamp = 0;
    std::uint32_t step = noNode;
  };

  [[gnu::always_inline]] void reach(const View& view, const SearchBox& goal, std::uint32_t node,
                                    Cost distance, std::uint32_t step) {
    AStarLabel& label = labels_[node];
    if (label.stamp == stamp_ && label.distance <= distance) return;
    const Cost key = distance + view.estimate(node, goal);
    if (key >= bound_) return;
    label = {distance, stamp_, step};
    queue_.push({key, node, static_cast<std::uint32_t>(distance)});
  }

  const View* view_ = nullptr;
  SearchBox goal_;
  Cost bound_ = 0;
  std::vector<AStarLabel> labels_;
  std::uint32_t stamp_ = 0;
  BoundedQueue queue_;
  std::int64_t work_ = 0;
};

}  // namespace tollway
