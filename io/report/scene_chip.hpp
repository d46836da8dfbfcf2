#pragma once

#include "engine/base/outcome.hpp"
#include "engine/chip/data/chip.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// Measured in tiles, with maps of congestion and prices for each layer. The wiring may be empty.
Scene sceneOf(const Chip& chip, const ChipWiring& wiring, const Outcome& outcome);

}  // namespace tollway::report
