#pragma once

#include "engine/board/data/board.hpp"

namespace tollway::pcb {

/// Both throw `Error` if an item names a layer or net that is not there, or lacks what the router must have.
void validate(const Board& board);
void validate(const Board& board, const Wiring& wiring);

}  // namespace tollway::pcb
