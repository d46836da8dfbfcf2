#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

namespace tollway {

/// Sorts the values and drops the repeats.
template <class Value>
void sortUnique(std::vector<Value>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

template <class Value>
std::vector<Value> distinct(std::vector<Value> values) {
  sortUnique(values);
  return values;
}

template <class Value>
void append(std::vector<Value>& to, std::vector<Value> more) {
  std::ranges::move(more, std::back_inserter(to));
}

}  // namespace tollway
