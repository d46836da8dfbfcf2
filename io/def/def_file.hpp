#pragma once

#include "engine/chip/data/placed_chip.hpp"
#include "io/lef/lef.hpp"

namespace tollway::io {

/// Whether it starts as DEF or LEF does.
bool looksLikeDef(const Source& source);
/// Problems that do not stop the reading are added to `warnings`.
PlacedChip readDef(const Source& source, const LefLibrary& library, std::vector<std::string>& warnings);

}  // namespace tollway::io
