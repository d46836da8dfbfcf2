#pragma once

#include <optional>

#include "engine/methods/settings.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway {

/// The plan for a chip of one or two layers, or for one folded onto two.
Plan chipPlan(const MethodSettings& settings);
/// The plan that then deals the folded routes out to the chip's own layers.
Plan layerPlan(const MethodSettings& settings);
/// For shortening a legal routing of this many steps with the work that a quick run has left over, if any. A
/// run that the user has tuned gets none.
std::optional<Plan> sparePlan(const MethodSettings& settings, double workDone, std::size_t steps);
/// Passes of `RectilinearSteiner`.
int steinerPasses(Effort effort);

}  // namespace tollway
