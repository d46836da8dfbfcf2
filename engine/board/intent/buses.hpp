#pragma once

#include "engine/board/intent/intent.hpp"
#include "engine/board/intent/netlist.hpp"

namespace tollway::pcb {

/// Four or more signals whose names differ only in a last number, and that join the same parts.
std::vector<Bus> findBuses(const Netlist& netlist, const Intent& intent);

}  // namespace tollway::pcb
