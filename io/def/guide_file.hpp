#pragma once

#include "engine/chip/data/placed_chip.hpp"
#include "io/text/output_file.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

/// With `lenient`, the guides of nets and on layers that the chip does not have are dropped.
RouteGuides readGuides(const Source& source, const PlacedChip& chip, bool lenient);
/// Nets with no guides are left out.
void writeGuides(OutputFile& file, const PlacedChip& chip, const RouteGuides& guides);

}  // namespace tollway::io
