#pragma once

#include "engine/board/check/check.hpp"

/// Solder mask bridges that a track or a via takes part in. There are none unless the board calls them
/// errors.
namespace tollway::pcb {

/// With other wiring and with the board's fixed items.
std::vector<Violation> findMaskBridges(const Board& board, const Wiring& wiring);
/// With the wiring's fills.
std::vector<Violation> findMaskBridgesToPours(const Board& board, const Wiring& filled);

}  // namespace tollway::pcb
