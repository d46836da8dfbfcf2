#pragma once

#include <variant>

#include "engine/api/routing.hpp"

namespace tollway {

/// A design of whichever kind a file holds, and its wiring. The two list the kinds in the same order.
using AnyDesign = std::variant<const Chip*, const PlacedChip*, const Graph*, const Switchbox*,
                               const pcb::Board*, const layout::Layout*>;
using AnyWiring =
    std::variant<ChipWiring, RouteGuides, GraphWiring, SwitchboxWiring, pcb::Wiring, layout::Wiring>;

/// "chip", "placed chip", "graph", "switchbox", "board" or "layout".
std::string_view kindOf(const AnyDesign& design);

/// Throws `Error` for the wiring of another kind of design, or one that names what the design does not have.
void validateWiring(const AnyDesign& design, const AnyWiring& wiring);

}  // namespace tollway
