#pragma once

#include <optional>

#include "engine/methods/settings.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway {

/// The plan for a chip of one or two layers, or for one folded onto two.
Plan chipPlan(const MethodSettings& settings);
/// The plan for layer assignment, which lifts the folded routes onto the chip's own layers.
Plan layerPlan(const MethodSettings& settings);
/// Whether the setting `refine` has a say.
bool mayRefine(const MethodSettings& settings);
/// A plan that shortens a legal routing of this many steps, if the run has been so quick that there is work
/// to spare. Like the layer assignment's, it takes none of the user's tuning.
std::optional<Plan> refinementPlan(const MethodSettings& settings, double workDone, std::size_t steps);
/// Passes of `RectilinearSteiner`.
int steinerPasses(Effort effort);

}  // namespace tollway
