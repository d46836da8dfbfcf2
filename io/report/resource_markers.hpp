#pragma once

#include <functional>

#include "engine/base/outcome.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// Where a resource lies: a point, the two ends of an edge, or nothing if it has no place.
using ResourcePlacer = std::function<std::vector<ScenePoint>(std::uint32_t resource)>;

/// Adds a marker for the cut and for each hot spot, and flags the nets that a fault names. The scene must
/// have its nets already.
void markResources(Scene& scene, const Outcome& outcome, const ResourcePlacer& place);

}  // namespace tollway::report
