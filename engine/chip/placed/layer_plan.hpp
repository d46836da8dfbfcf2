#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/base/run_settings.hpp"
#include "engine/chip/data/placed_chip.hpp"
#include "engine/chip/data/placed_settings.hpp"

namespace tollway {

/// What the settings say of each layer. A set of layers has a bit for each.
struct LayerPlan {
  struct AdjustedRegion {
    double left, bottom, right, top;  ///< in database units
    std::uint32_t layers;
    double adjustment;
  };

  /// Throws `Error` for a layer that the design does not have, and for layers that run only one way.
  LayerPlan(const PlacedChip& design, const RunSettings& run, const PlacedSettings& settings, Dbu gcellSide);

  std::uint32_t wired() const { return signals | clocks; }
  bool carriesWire(int layer) const { return (wired() >> layer & 1) != 0; }

  std::uint32_t signals = 0, clocks = 0;
  std::vector<std::optional<double>> adjustments;  ///< by layer, where the user has given one
  std::vector<AdjustedRegion> regions;
};

}  // namespace tollway
