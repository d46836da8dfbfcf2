#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace tollway {

/// Gives out items roughly by rising key, and the newest first among like keys. Unlike a radix queue it
/// accepts a key below the last one taken, which a weighted estimate produces all the time.
class BucketQueue {
 public:
  bool empty() const { return size_ == 0; }

  void clear() {
    std::fill_n(filled_.begin(), std::min<std::size_t>(filled_.size(), highest_ / 64 + 1), 0);
    entries_.clear();
    size_ = highest_ = 0;
    lowest_ = UINT32_MAX;
  }

  void push(std::uint32_t key, std::uint64_t item) {
    const std::uint32_t bucket = std::min(key >> grainBits, lastBucket);
    if (bucket >= heads_.size()) {
      heads_.resize(std::bit_ceil(bucket + 64));
      filled_.resize(heads_.size() / 64);
    }
    std::uint64_t& word = filled_[bucket / 64];
    const std::uint64_t bit = std::uint64_t{1} << (bucket % 64);
    entries_.push_back({item, (word & bit) != 0 ? heads_[bucket] : none});
    heads_[bucket] = static_cast<std::uint32_t>(entries_.size() - 1);
    word |= bit;
    lowest_ = std::min(lowest_, bucket);
    highest_ = std::max(highest_, bucket);
    ++size_;
  }

  /// No key in the queue is lower. The queue must not be empty.
  std::uint32_t floor() {
    std::uint32_t word = lowest_ / 64;
    while (filled_[word] == 0) ++word;
    lowest_ = word * 64 + std::countr_zero(filled_[word]);
    return lowest_ << grainBits;
  }

  /// Call `floor` first.
  std::uint64_t pop() {
    const BucketItem& entry = entries_[heads_[lowest_]];
    heads_[lowest_] = entry.next;
    if (entry.next == none) filled_[lowest_ / 64] &= ~(std::uint64_t{1} << (lowest_ % 64));
    --size_;
    return entry.item;
  }

 private:
  static constexpr int grainBits = 4;
  static constexpr std::uint32_t lastBucket = (1 << 20) - 65;
  static constexpr std::uint32_t none = UINT32_MAX;

  struct BucketItem {
    std::uint64_t item;
    std::uint32_t next;
  };

  std::vector<BucketItem> entries_;
  std::vector<std::uint32_t> heads_;  // valid only where `filled_` has the bit
  std::vector<std::uint64_t> filled_;
  std::uint32_t size_ = 0;
  std::uint32_t lowest_ = UINT32_MAX;
  std::uint32_t highest_ = 0;
};

}  // namespace tollway
