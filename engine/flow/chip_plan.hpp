#pragma once

#include "engine/flow/settings.hpp"
#include "engine/solve/plan.hpp"

namespace tollway {

/// The plan for a chip of one or two layers, or for one folded onto two.
Plan chipPlan(const Settings& settings);
/// The plan that then deals the folded routes out to the chip's own layers.
Plan layerPlan(const Settings& settings);
/// Passes of `RectilinearSteiner`.
int steinerPasses(Effort effort);

}  // namespace tollway
