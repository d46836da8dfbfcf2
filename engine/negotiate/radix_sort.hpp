#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

namespace tollway {

/// A stable sort by an integer key. It takes one pass for each 11 bits in the range of the keys.
template <class Item, class Key>
void radixSort(std::vector<Item>& items, Key key) {
  constexpr int digitBits = 11;
  if (items.empty()) return;
  const auto [least, most] = std::ranges::minmax(items, {}, key);
  const auto offsetOf = [&, lowest = static_cast<std::uint64_t>(key(least))](const Item& item) {
    return static_cast<std::uint64_t>(key(item)) - lowest;
  };
  std::vector<Item> sorted(items.size());
  for (int shift = 0; shift < 64 && offsetOf(most) >> shift != 0; shift += digitBits) {
    std::array<std::uint32_t, 1 << digitBits> starts{};
    for (const Item& item : items) ++starts[(offsetOf(item) >> shift) % starts.size()];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const Item& item : items) sorted[starts[(offsetOf(item) >> shift) % starts.size()]++] = item;
    items.swap(sorted);
  }
}

}  // namespace tollway
