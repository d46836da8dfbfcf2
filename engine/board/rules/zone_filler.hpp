#pragma once

#include <vector>

#include "engine/board/rules/pour_site.hpp"

namespace tollway::pcb {

/// The zone's copper as KiCad 9 pours it, islands included. What rounding could decide either way is left
/// out, and noted in Fill::doubtfulPads.
std::vector<Fill> finalFills(const PourSite& site);

/// Only the core, which takes one clipping. The spokes that are sure to be poured are listed, and not drawn.
std::vector<Fill> coreFills(const PourSite& site);

}  // namespace tollway::pcb
