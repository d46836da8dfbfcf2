#pragma once

#include <cstdint>

namespace tollway {

/// Fixed-point cost. Each fabric chooses its scale, and states it in `FabricFacts`.
using Cost = std::int64_t;
/// Load or capacity, in the design's own units.
using Amount = std::int32_t;

/// Above any real cost, yet a few of them add up without overflow.
inline constexpr Cost infiniteCost = Cost{1} << 60;
inline constexpr Amount unlimited = Amount{1} << 30;

}  // namespace tollway
