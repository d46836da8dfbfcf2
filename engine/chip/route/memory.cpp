#include "engine/chip/route/memory.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/base/error.hpp"
#include "engine/base/machine.hpp"

namespace tollway {
namespace {

constexpr double gibibyte = 1 << 30;
/// The most that was measured, for each tile of each layer.
constexpr double bytesPerNode = 60;
/// The usual limit. Real chips take less than a hundredth of the part that goes by pins.
constexpr double bytesForAnyChip = 2 * gibibyte, bytesPerPin = 100'000;

}  // namespace

void requireMemory(const Chip& chip, std::size_t pins, std::size_t moreBytes,
                   std::optional<double> limitGib) {
  const double needed = bytesPerNode * chip.nodeCount() + static_cast<double>(moreBytes);
  const double suited = bytesForAnyChip + bytesPerPin * static_cast<double>(pins),
               available = availableMemory();
  if (needed <= (limitGib ? *limitGib * gibibyte : std::min(suited, available))) return;
  const std::string reason = limitGib ? fmt::format("memory_limit is {}", *limitGib)
                             : needed > available
                                 ? fmt::format("this process may have {:.1f} GiB", available / gibibyte)
                                 : fmt::format("it has only {} pins", pins);
  throw Error(fmt::format(
      "a grid of {} x {} x {} tiles would need about {:.1f} GiB, and {}. Use fewer tiles, or give --set "
      "memory_limit={}",
      chip.columns, chip.rows, chip.layers.size(), needed / gibibyte, reason, std::ceil(needed / gibibyte)));
}

}  // namespace tollway
