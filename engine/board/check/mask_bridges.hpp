#pragma once

#include "engine/board/check/check.hpp"
#include "engine/board/rules/rules.hpp"

/// Solder mask bridges that a track, a via or a pour takes part in. There are none unless the board calls
/// them errors.
namespace tollway::pcb {

/// With other wiring and with the board's fixed items.
std::vector<Violation> findMaskBridges(const Board& board, const Wiring& wiring);
/// With the wiring's fills, which a pad's opening may expose too.
std::vector<Violation> findMaskBridgesToPours(const Rules& rules, const Wiring& filled);

}  // namespace tollway::pcb
