#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace tollway {

/// Disjoint sets of the numbers from 0. A set is named by its lowest member.
class Partition {
 public:
  explicit Partition(std::size_t size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }
  /// For each member, the name of its set.
  std::vector<int> labels() {
    for (int& parent : parent_) parent = parent_[parent];  // a parent is lower, so has its label already
    return parent_;
  }
  /// False if the two were in one set already.
  bool unite(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace tollway
