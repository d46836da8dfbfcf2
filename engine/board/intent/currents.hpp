#pragma once

#include "engine/board/data/board.hpp"

namespace tollway::pcb {

/// What a via's barrel is plated with.
constexpr Coord viaPlating = 20 * geo::micrometre;

/// By IPC-2221's curve for outer layers, which IPC-2152 found to hold for inner ones too. `rise` is in
/// kelvin.
Coord widthForCurrent(double amperes, double rise, Coord thickness);
/// The same for the barrels of vias.
int viasForCurrent(double amperes, double rise, Coord drill);

}  // namespace tollway::pcb
