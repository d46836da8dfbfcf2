#pragma once

#include "engine/board/intent/intent.hpp"
#include "engine/board/intent/netlist.hpp"

namespace tollway::pcb {

/// Adds the crystals and edge connectors, and soft keep-outs under the first and between the fingers of the
/// second.
void findQuietAreas(const Netlist& netlist, Intent& intent);

}  // namespace tollway::pcb
