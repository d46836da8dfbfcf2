#pragma once

#include <vector>

#include "engine/exact/crossings.hpp"

namespace tollway::exact {

struct Offer {
  double cost = 0;
  int pattern = -1;
};

struct PatternChoice {
  double cost = 0;         ///< no choice costs less; infinite if none is within the limit
  std::vector<int> picks;  ///< by net
};

/// The cheapest way to take one offer for each net so that no two patterns cross. If that takes too long to
/// find, crossings are ignored.
PatternChoice choose(const std::vector<std::vector<Offer>>& offers, const Crossings& crossings, double limit);

}  // namespace tollway::exact
