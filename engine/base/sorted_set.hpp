#pragma once

#include <algorithm>
#include <vector>

namespace tollway {

/// Sorts the items and drops the repeats.
template <class Item>
void sortUnique(std::vector<Item>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

template <class Item>
std::vector<Item> distinct(std::vector<Item> items) {
  sortUnique(items);
  return items;
}

}  // namespace tollway
