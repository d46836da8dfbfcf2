#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/base/ids.hpp"
#include "engine/base/limits.hpp"
#include "engine/chip/data/chip.hpp"

namespace tollway {

/// The cost of one tile of wire.
inline constexpr Cost tileCost = 1024;

/// The layers and capacities on which a chip's nets are routed: the chip's own, or those folded onto two.
/// Steps and resources are numbered as by `Chip::edgeOf`.
struct Grid {
  struct WireLayer {
    bool alongX = false, alongY = false;  ///< the directions in which wire may run
    Amount minWidth = 1, spacing = 0;

    Amount use(Amount width) const { return (width > minWidth ? width : minWidth) + spacing; }
  };

  /// `allowed` marks the layers that may carry wire.
  static Grid of(const Chip& chip, const std::vector<bool>& allowed, double viaCost,
                 std::optional<Amount> viaLimit);
  /// One layer for each direction, with all the tracks that run that way.
  Grid folded() const;
  /// As a net sees it that may lay no wire on these layers.
  Grid without(std::uint32_t barredLayers) const;

  std::uint32_t plane() const { return static_cast<std::uint32_t>(columns) * rows; }
  std::uint32_t nodeCount() const { return plane() * static_cast<std::uint32_t>(layers.size()); }
  int layerCount() const { return static_cast<int>(layers.size()); }
  /// The lowest layer that carries wire along the axis.
  int lowestLayer(Axis axis) const {
    int layer = 0;
    while (!(axis == Axis::X ? layers[layer].alongX : layers[layer].alongY)) ++layer;
    return layer;
  }
  /// Whether it is one layer, or one for each direction.
  bool flat() const {
    return layers.size() == 1 ||
           (layers.size() == 2 && layers[0].alongX != layers[1].alongX &&
            layers[0].alongY != layers[1].alongY && layers[0].alongX != layers[0].alongY);
  }
  /// What a net of the least width takes on the finest layer that carries wire.
  Amount trackPitch() const;
  /// The fewest vias from a layer to one in [low, high], by way of layers for the directions named: bit 0
  /// of `needs` is x, and bit 1 is y. The table is indexed by 4 * layer + needs.
  const std::uint8_t* fewestVias(int low, int high) const {
    return &viaTable[(low * layers.size() + high) * layers.size() * 4];
  }

  int columns = 0, rows = 0;
  std::vector<WireLayer> layers;
  std::shared_ptr<const std::vector<Amount>> storage;
  std::span<const Amount> capacities;   ///< of the X and Y edges, in `storage`
  Amount minCapacity = 0;               ///< of the edges that may carry wire
  std::vector<std::uint8_t> pinLayers;  ///< where a pin of each of the chip's layers lies
  Cost viaCost = tileCost;
  std::optional<Amount> viaLimit;
  std::vector<std::uint8_t> viaTable;
};

/// Splits step numbers into tiles without dividing.
class StepDecoder {
 public:
  explicit StepDecoder(const Grid& grid)
      : columns_(grid.columns), rows_(grid.rows), layers_(grid.layerCount()) {}

  std::pair<Tile, Axis> operator()(StepId step) const {
    const auto [line, x] = columns_.split(idx(step));
    const auto [plane, y] = rows_.split(line);
    const auto [axis, layer] = layers_.split(plane);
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
