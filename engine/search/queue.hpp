#pragma once

#include <cstdint>
#include <vector>

#include "engine/base/cost.hpp"

namespace tollway {

struct KeyedNode {
  Cost key;
  std::uint32_t node;
  std::uint32_t tag;  ///< lets the owner tell a stale entry
};

/// The open list of A*. Entries that tie with the last one taken skip the heap and come out newest first,
/// so a search runs straight across a region where nothing is tolled.
class SearchQueue {
 public:
  void clear() {
    heap_.clear();
    ties_.clear();
    front_ = -1;
  }
  bool empty() const { return ties_.empty() && heap_.empty(); }

  [[gnu::always_inline]] void push(const KeyedNode& entry) {
    if (entry.key == front_)
      ties_.push_back(entry);
    else
      pushHeap(entry);
  }

  KeyedNode pop() {
    if (!ties_.empty()) {
      const KeyedNode tie = ties_.back();
      ties_.pop_back();
      return tie;
    }
    const KeyedNode top = heap_.front();
    const KeyedNode last = heap_.back();
    heap_.pop_back();
    if (!heap_.empty()) refill(last);
    front_ = top.key;
    return top;
  }

  /// Call this before pushing a key below the last one taken.
  void rewind() {
    for (const KeyedNode& tie : ties_) pushHeap(tie);
    ties_.clear();
    front_ = -1;
  }

 private:
  [[gnu::always_inline]] void pushHeap(const KeyedNode& entry) {
    heap_.push_back(entry);
    siftUp(heap_.size() - 1, entry);
  }
  [[gnu::always_inline]] void siftUp(std::size_t hole, const KeyedNode& entry) {
    KeyedNode* heap = heap_.data();
    for (; hole > 0 && entry.key < heap[(hole - 1) / 2].key; hole = (hole - 1) / 2)
      heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = entry;
  }
  /// Sinks the hole at the top to a leaf without a branch on the keys, then puts `last` in from there.
  void refill(const KeyedNode& last) {
    KeyedNode* heap = heap_.data();
    const std::size_t size = heap_.size();
    std::size_t hole = 0;
    for (std::size_t child = 1; child + 1 < size; child = 2 * hole + 1) {
      child += heap[child + 1].key < heap[child].key ? 1 : 0;
      heap[hole] = heap[child];
      hole = child;
    }
    if (2 * hole + 2 == size) {
      heap[hole] = heap[size - 1];
      hole = size - 1;
    }
    siftUp(hole, last);
  }

  std::vector<KeyedNode> heap_;
  std::vector<KeyedNode> ties_;
  Cost front_ = -1;
};

}  // namespace tollway
