#pragma once

#include <cstdint>
#include <vector>

namespace tollway::steiner {

/// Maps 64-bit words to non-negative ints, by open addressing. Clearing it costs no more than what
/// a small net would put in it, however large it has been. It never erases, so plain linear probing does, and
/// is quicker here than a general table.
class WordIndex {
 public:
  void clear() {
    slots_.assign(std::size_t{1} << firstBits, {});
    shift_ = 64 - firstBits;
    size_ = 0;
  }

  /// The value under `key`. It is -1 for a new key, which the caller must then give a value.
  int& operator[](std::uint64_t key) {
    if (2 * size_ >= slots_.size()) grow();
    KeyValue& slot = find(key);
    size_ += slot.value < 0 ? 1 : 0;
    slot.key = key;
    return slot.value;
  }

 private:
  static constexpr int firstBits = 7;

  struct KeyValue {
    std::uint64_t key = 0;
    int value = -1;
  };

  KeyValue& find(std::uint64_t key) {
    std::size_t at = (key * 0x9E3779B97F4A7C15ULL) >> shift_;
    while (slots_[at].value >= 0 && slots_[at].key != key) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  void grow() {
    spare_.swap(slots_);
    slots_.assign(4 * spare_.size(), {});
    shift_ -= 2;
    for (const KeyValue& slot : spare_)
      if (slot.value >= 0) find(slot.key) = slot;
  }

  std::vector<KeyValue> slots_ = std::vector<KeyValue>(std::size_t{1} << firstBits);
  std::vector<KeyValue> spare_;
  int shift_ = 64 - firstBits;
  std::size_t size_ = 0;
};

}  // namespace tollway::steiner
