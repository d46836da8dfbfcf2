#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/chip/data/chip.hpp"

namespace tollway {

/// The cost of one tile of wire.
inline constexpr Cost tileCost = 1024;

/// The layers and capacities on which a chip's nets are routed: the chip's own, or those folded onto two.
/// Steps and resources are numbered as by `Chip::edgeOf`.
struct Grid {
  struct Layer {
    bool alongX = false, alongY = false;  ///< the directions in which wire may run
    Amount minWidth = 1, spacing = 0;

    Amount use(Amount width) const { return (width > minWidth ? width : minWidth) + spacing; }
  };

  /// `allowed` marks the layers that may carry wire.
  static Grid of(const Chip& chip, const std::vector<bool>& allowed, double viaCost,
                 std::optional<Amount> viaLimit);
  /// One layer for each direction, with all the tracks that run that way.
  Grid folded() const;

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
  std::vector<Layer> layers;
  std::vector<Amount> capacities;       ///< of the X and Y edges
  Amount minCapacity = 0;               ///< of the edges that may carry wire
  std::vector<std::uint8_t> pinLayers;  ///< where a pin of each of the chip's layers lies
  Cost viaCost = tileCost;
  std::optional<Amount> viaLimit;
  std::vector<std::uint8_t> viaTable;
};

}  // namespace tollway
