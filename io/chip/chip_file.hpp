#pragma once

#include <string>
#include <vector>

#include "engine/chip/data/chip.hpp"
#include "io/text/output_file.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

/// Reads a Labyrinth or ISPD 2007/2008 problem. The line `grid` has two numbers in one and three in the
/// other. Problems that do not stop the reading are added to `warnings`.
Chip readChip(const Source& source, std::vector<std::string>* warnings = nullptr);

/// Reads an ISPD 2008 result. With `lenient`, routes that do not fit the chip are dropped.
ChipWiring readChipResult(const Source& source, const Chip& chip, bool lenient,
                          std::vector<std::string>* warnings = nullptr);
void writeChipResult(OutputFile& file, const Chip& chip, const ChipWiring& wiring);

}  // namespace tollway::io
