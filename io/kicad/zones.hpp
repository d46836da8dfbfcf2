#pragma once

#include "io/kicad/names.hpp"

namespace tollway::io::kicad {

/// Adds pours, without their stored fills, and rule areas. Zones in footprints are in board coordinates too.
void readZones(std::vector<Sexpr> zones, BoardNames& names, BoardFile& file);

}  // namespace tollway::io::kicad
