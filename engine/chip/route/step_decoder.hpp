#pragma once

#include <bit>
#include <utility>

#include "engine/base/ids.hpp"
#include "engine/base/limits.hpp"
#include "engine/chip/route/grid.hpp"

namespace tollway {

/// Splits step numbers into tiles without dividing.
class StepDecoder {
 public:
  explicit StepDecoder(const Grid& grid)
      : columns_(grid.columns), rows_(grid.rows), layers_(grid.layerCount()) {}

  std::pair<Tile, Axis> operator()(StepId step) const {
    const auto [line, x] = columns_.split(idx(step));
    const auto [sheet, y] = rows_.split(line);
    const auto [axis, layer] = layers_.split(sheet);
    return {{static_cast<std::int16_t>(x), static_cast<std::int16_t>(y), static_cast<std::int16_t>(layer)},
            static_cast<Axis>(axis)};
  }

 private:
  /// Exact for numbers below 2^29 and divisors below 2^15, which the limits on grids ensure.
  struct Divisor {
    explicit Divisor(std::uint32_t divisor)
        : value(divisor),
          shift(29 + std::bit_width(divisor)),
          factor((std::uint64_t{1} << shift) / divisor + 1) {}
    std::pair<std::uint32_t, std::uint32_t> split(std::uint32_t n) const {
      const auto quotient = static_cast<std::uint32_t>(n * factor >> shift);
      return {quotient, n - quotient * value};
    }

    std::uint32_t value, shift;
    std::uint64_t factor;
  };
  static_assert(3 * limits::gridNodes < 1 << 29 && limits::gridSide < 1 << 15);

  Divisor columns_, rows_, layers_;
};

}  // namespace tollway
