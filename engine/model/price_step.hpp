#pragma once

#include <algorithm>

namespace tollway {

/// The nearest price that the dual problem allows: one in [0, ceiling].
template <class Price>
Price projectedPrice(Price price, Price ceiling) {
  return std::min(std::max(Price{0}, price), ceiling);
}

/// One projected subgradient step. `excess` is a resource's load less its capacity, in the caller's measure.
/// A whole price moves by a whole amount, rounded towards zero.
template <class Price>
Price steppedPrice(Price price, double step, double excess, Price ceiling) {
  return projectedPrice(price + static_cast<Price>(step * excess), ceiling);
}

}  // namespace tollway
