#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace tollway::lattice {

/// A set of places that is quick to fill, test and empty.
class PlaceSet {
 public:
  /// The members among the 64 places from `64 * index`. Shadows are compact, so few words hold one.
  struct Word {
    std::uint32_t index;
    std::uint64_t bits;
  };

  explicit PlaceSet(std::size_t places = 0) : bits_((places + 63) / 64) {}

  bool empty() const { return touched_.empty(); }
  bool contains(std::uint32_t place) const { return (bits_[place >> 6] >> (place & 63) & 1) != 0; }
  void insert(std::uint32_t place) { insert({place >> 6, std::uint64_t{1} << (place & 63)}); }
  void insert(Word word) {
    if (bits_[word.index] == 0) touched_.push_back(word.index);
    bits_[word.index] |= word.bits;
  }
  /// Nothing may be inserted after this, until the set is cleared.
  void erase(std::uint32_t place) { bits_[place >> 6] &= ~(std::uint64_t{1} << (place & 63)); }
  void clear() {
    for (const std::uint32_t index : touched_) bits_[index] = 0;
    touched_.clear();
  }

  std::vector<Word> words() const {
    std::vector<Word> words;
    words.reserve(touched_.size());
    for (const std::uint32_t index : touched_) words.push_back({index, bits_[index]});
    return words;
  }
  /// Calls `visit(place)` for each member that `other` lacks.
  template <typename Visit>
  void forEachBeyond(const PlaceSet& other, Visit visit) const {
    for (const std::uint32_t index : touched_) {
      for (std::uint64_t rest = bits_[index] & ~other.bits_[index]; rest != 0; rest &= rest - 1)
        visit(64 * index + std::countr_zero(rest));
    }
  }

 private:
  std::vector<std::uint64_t> bits_;
  std::vector<std::uint32_t> touched_;
};

}  // namespace tollway::lattice
