#pragma once

#include <string>
#include <vector>

#include "engine/board/data/board.hpp"

namespace tollway::io::kicad {

/// The nets that a class's pattern takes in. A bus, as D[0..7] or {SDA SCL}, stands for its members. Each
/// matches as wildcards or as a regular expression, whichever does.
std::vector<pcb::BoardNetId> netsMatching(const std::string& pattern, const pcb::Board& board);

}  // namespace tollway::io::kicad
