#pragma once

#include "engine/chip/data/gcell_grid.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// The scene of the chip's gcells, with its layers' names, its macros and its pads.
Scene sceneOf(const PlacedChip& design, const GcellRouting& gcells, const Outcome& outcome);

}  // namespace tollway::report
