#pragma once

#include "engine/chip/data/gcell_grid.hpp"

namespace tollway {

/// Guides are regions, so what they take from the gcells depends on how a net runs within them. This gives
/// each net a short tree there, round full edges where the guides leave a choice, and moves each of the
/// chip's pins that its guides miss to a gcell of that pin which they cover. `gcells.chip` has the design's
/// nets; those with no pins there get no route.
void traceGuides(const PlacedChip& design, const RouteGuides& guides, GcellRouting& gcells);

}  // namespace tollway
