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

  explicit IndexSet(std::size_t size = 0) : bits_(size / 64 + 3) {}

  bool empty() const { return touched_.empty(); }
  bool contains(std::uint32_t member) const { return (bits_[member >> 6] >> (member & 63) & 1) != 0; }
  void insert(std::uint32_t member) { insert({member >> 6, std::uint64_t{1} << (member & 63)}); }
  void insert(BitWord word) {
    if (bits_[word.index] == 0) touched_.push_back(word.index);
    bits_[word.index] |= word.bits;
  }
  /// Bit i of a run stands for the number `first + i`. It may reach up to 64 numbers past the set's size.
  std::uint64_t run(std::uint32_t first) const {
    return bits_[first >> 6] >> (first & 63) | bits_[(first >> 6) + 1] << 1 << (63 - (first & 63));
  }
  void insertRun(std::uint32_t first, std::uint64_t run) {
    if (const std::uint64_t low = run << (first & 63); low != 0) insert({first >> 6, low});
    if (const std::uint64_t high = run >> 1 >> (63 - (first & 63)); high != 0)
      insert({(first >> 6) + 1, high});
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
  /// Appends the members that `other` lacks.
  void appendBeyond(const IndexSet& other, std::vector<BitWord>& words) const {
    for (const std::uint32_t index : touched_)
      if (const std::uint64_t bits = bits_[index] & ~other.bits_[index]; bits != 0)
        words.push_back({index, bits});
  }

 private:
  std::vector<std::uint64_t> bits_;
  std::vector<std::uint32_t> touched_;
};

}  // namespace tollway
