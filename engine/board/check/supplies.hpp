#pragma once

#include <vector>

#include "engine/board/intent/intent.hpp"
#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// For each supply and ground that joins two parts or more. `wiring` has its final fills. Tracks and via
/// barrels are resistors of copper at 20 °C; pads and pours are taken to have no resistance.
std::vector<SupplyFigures> measureSupplies(const Rules& rules, const Intent& intent, const Wiring& wiring);

}  // namespace tollway::pcb
