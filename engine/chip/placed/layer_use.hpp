#pragma once

#include "engine/chip/data/gcell_grid.hpp"

namespace tollway {

/// Adds a finding for each layer with its wire and its share of the free tracks, the totals in micrometres,
/// and a finding if any edge is past its `planned` capacity.
void describeLayerUse(const PlacedChip& design, const GcellRouting& gcells, const RouteGuides& guides,
                      std::span<const Amount> planned, Outcome& outcome);

}  // namespace tollway
