#pragma once

#include "engine/chip/data/gcell_grid.hpp"
#include "engine/chip/placed/layer_plan.hpp"

namespace tollway {

/// Appends the net's guides: the gcells of its route, and those that a detailed router needs above its pins.
void addGuides(const GcellRouting& gcells, const LayerPlan& plan, std::size_t net,
               std::vector<LayerRect>& guides);

}  // namespace tollway
