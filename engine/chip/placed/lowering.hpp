#pragma once

#include "engine/chip/data/gcell_grid.hpp"
#include "engine/chip/placed/layer_plan.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

struct PlacedRunSettings : MethodSettings {
  PlacedSettings placed;
};

/// A placed chip as a global routing problem.
struct LoweredChip {
  /// Throws `Error` for a design or settings that make no sense.
  LoweredChip(const PlacedChip& design, const PlacedRunSettings& given);

  GcellGrid grid;
  LayerPlan plan;
  /// With all the free tracks. It has the design's nets, by their plain names. Those that need no guides have
  /// no pins.
  Chip chip;
  std::vector<Amount> planned;  ///< see `GcellCapacities`
  MethodSettings settings;      ///< as they apply to `chip`
  std::vector<std::string> warnings;
};

}  // namespace tollway
