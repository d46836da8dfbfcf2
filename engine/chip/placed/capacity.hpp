#pragma once

#include "engine/chip/data/gcell_grid.hpp"
#include "engine/chip/placed/layer_plan.hpp"

namespace tollway {

/// In tracks, by `Chip::edgeOf`.
struct GcellCapacities {
  /// The tracks that are free from the middle of one gcell to the middle of the next, less the user's
  /// adjustments. More than that is overflow.
  std::vector<Amount> free;
  /// Less the reserve for pin access, vias and detours, which the router gives up only if it must.
  std::vector<Amount> planned;
};

/// `chip` has its pins in their gcells.
GcellCapacities capacitiesOf(const PlacedChip& design, const GcellGrid& grid, const Chip& chip,
                             const LayerPlan& plan, double reserve);

/// What the user's adjustments leave of the free tracks on the edge from this tile along its layer.
Amount adjustedCapacity(Amount tracks, const GcellGrid& grid, Tile from, bool horizontal,
                        const LayerPlan& plan);

}  // namespace tollway
