#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace tollway {

/// A bit set that is emptied and walked in time proportional to its members, not to its size.
class IndexSet {
 public:
  /// The members among the 64 numbers from `64 * index`. Few words hold a set of near numbers.
  struct BitWord {
    std::uint32_t index;
    std::uint64_t bits;
  };

  explicit IndexSet(std::size_t size = 0) : bits_((size + 63) / 64) {}

  bool empty() const { return touched_.empty(); }
  bool contains(std::uint32_t member) const { return (bits_[member >> 6] >> (member & 63) & 1) != 0; }
  void insert(std::uint32_t member) { insert({member >> 6, std::uint64_t{1} << (member & 63)}); }
  void insert(BitWord word) {
    if (bits_[word.index] == 0) touched_.push_back(word.index);
    bits_[word.index] |= word.bits;
  }
  /// Nothing may be inserted after this, until the set is cleared.
  void erase(std::uint32_t member) { bits_[member >> 6] &= ~(std::uint64_t{1} << (member & 63)); }
  void clear() {
    for (const std::uint32_t index : touched_) bits_[index] = 0;
    touched_.clear();
  }

  std::vector<BitWord> words() const {
    std::vector<BitWord> words;
    words.reserve(touched_.size());
    for (const std::uint32_t index : touched_) words.push_back({index, bits_[index]});
    return words;
  }
  /// Calls `visit(member)` for each member from `first` up to `end`.
  template <typename Visit>
  void forEachIn(std::uint32_t first, std::uint32_t end, Visit visit) const {
    for (std::uint32_t index = first >> 6; 64 * index < end; ++index) {
      for (std::uint64_t rest = bits_[index]; rest != 0; rest &= rest - 1)
        if (const std::uint32_t member = 64 * index + std::countr_zero(rest); member >= first && member < end)
          visit(member);
    }
  }
  /// Calls `visit(member)` for each member that `other` lacks.
  template <typename Visit>
  void forEachBeyond(const IndexSet& other, Visit visit) const {
    for (const std::uint32_t index : touched_)
      for (std::uint64_t rest = bits_[index] & ~other.bits_[index]; rest != 0; rest &= rest - 1)
        visit(64 * index + std::countr_zero(rest));
  }

 private:
  std::vector<std::uint64_t> bits_;
  std::vector<std::uint32_t> touched_;
};

}  // namespace tollway
