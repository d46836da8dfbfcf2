#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"

/// For checking designs that were built in memory. The readers of files check more, and say where.
namespace tollway {

/// Throws `Error`, naming the first item of the list that fails the test.
template <class Items, class Test>
void requireOfEach(const Items& items, const std::string& list, std::string_view fault, Test test) {
  const auto bad = std::ranges::find_if_not(items, test);
  if (bad != items.end())
    throw Error(list + "[" + std::to_string(bad - items.begin()) + "] " + std::string(fault));
}

template <class Items>
bool isIndexIn(int index, const Items& items) {
  return index >= 0 && index < std::ssize(items);
}

inline void requireLayerCount(int count) {
  if (count >= 1 && count <= limits::layers) return;
  throw Error("the design has " + std::to_string(count) + " layers, and must have 1 to " +
              std::to_string(limits::layers));
}

/// Called with a condition and the rule that it stands for, throws `Error` unless the condition holds.
inline auto validator(const char* design) {
  return [design](bool holds, const char* rule) {
    if (!holds) throw Error(std::string("invalid ") + design + ": " + rule);
  };
}

}  // namespace tollway
