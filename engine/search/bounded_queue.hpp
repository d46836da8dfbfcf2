#pragma once

#include <array>
#include <bit>

#include "engine/search/queue.hpp"

namespace tollway {

/// The open list of a search with a cost to beat. Nearly all keys of such a search lie just under that bound,
/// and those go into buckets a 64th of a typical step wide, newest first. The rest go through a heap.
class BoundedQueue {
 public:
  /// Every key will be below `bound`.
  void clear(Cost bound) {
    far_.clear();
    pool_.resize(std::max(pool_.size(), minPool));
    used_ = 0;
    filled_.fill(0);
    filledWords_ = 0;
    floor_ = bound - (Cost{buckets} << widthBits);
  }
  bool empty() const { return filledWords_ == 0 && far_.empty(); }
  void rewind() { far_.rewind(); }

  [[gnu::always_inline]] void push(const KeyedNode& entry) {
    if (entry.key < floor_) [[unlikely]]
      return pushFar(entry);
    if (used_ == pool_.size()) [[unlikely]]
      pool_.resize(2 * pool_.size());
    const auto bucket = static_cast<std::uint32_t>((entry.key - floor_) >> widthBits);
    std::uint64_t& word = filled_[bucket / 64];
    const std::uint32_t next = (word >> bucket % 64 & 1) != 0 ? heads_[bucket] : last;
    pool_[used_] = {entry.node, entry.tag, next};
    heads_[bucket] = used_++;
    word |= std::uint64_t{1} << bucket % 64;
    filledWords_ |= 1U << bucket / 64;
  }

  /// The node and tag of an entry with the least key, or nearly so.
  [[gnu::always_inline]] std::pair<std::uint32_t, std::uint32_t> pop() {
    if (!far_.empty()) {
      const KeyedNode entry = far_.pop();
      return {entry.node, entry.tag};
    }
    const int w = std::countr_zero(filledWords_);
    std::uint64_t& word = filled_[w];
    std::uint32_t& head = heads_[64 * w + std::countr_zero(word)];
    const PooledNode link = pool_[head];
    head = link.next;
    word &= word - (link.next == last ? 1 : 0);
    filledWords_ &= filledWords_ - (word == 0 ? 1 : 0);
    return {link.node, link.tag};
  }

 private:
  static constexpr int widthBits = 4;
  static constexpr std::uint32_t buckets = 2048, last = UINT32_MAX;
  static constexpr std::size_t minPool = 1024;

  struct PooledNode {
    std::uint32_t node, tag, next;
  };

  [[gnu::noinline]] void pushFar(const KeyedNode& entry) { far_.push(entry); }

  SearchQueue far_;
  std::vector<PooledNode> pool_;
  std::array<std::uint32_t, buckets> heads_{};  // meaningful only where `filled_` has a bit
  std::array<std::uint64_t, buckets / 64> filled_{};
  std::uint32_t filledWords_ = 0, used_ = 0;
  Cost floor_ = 0;
};

}  // namespace tollway
