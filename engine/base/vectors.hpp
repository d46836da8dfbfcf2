#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

namespace tollway {

template <class Value>
void sortUnique(std::vector<Value>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

template <class Value>
void append(std::vector<Value>& to, std::vector<Value> more) {
  std::ranges::move(more, std::back_inserter(to));
}

}  // namespace tollway
