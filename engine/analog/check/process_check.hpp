#pragma once

#include "engine/analog/check/check.hpp"

namespace tollway::layout {

/// Adds a fault for each break of the rules of a real process: the grid, cuts and their spacing, enclosure,
/// minimum area and notches.
void checkProcessRules(const Layout& layout, const Wiring& wiring, std::vector<Fault>& faults);

/// "The via of net 'a' at M1 (0, 0)-(9, 9) CAUSE."
Fault shapeFault(const Layout& layout, int net, std::string_view what, const Rect& rect,
                 const std::string& cause);

}  // namespace tollway::layout
