#pragma once

#include "engine/board/intent/intent.hpp"
#include "engine/board/intent/netlist.hpp"

namespace tollway::pcb {

/// Gives a role to each net that has none stated: from pin types, names and zones, and then from the parts
/// between nets.
void guessRoles(const Netlist& netlist, Intent& intent);

}  // namespace tollway::pcb
