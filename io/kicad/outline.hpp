#pragma once

#include "engine/board/data/board.hpp"

namespace tollway::io::kicad {

/// Sets the board's outline from the paths on Edge.Cuts. Call once it has its pads. A small gap is closed
/// with a warning. If the outline has to be guessed, that is put in Board::unhonoured.
void closeOutline(const std::vector<std::vector<geo::Point>>& cuts, pcb::Board& board);

}  // namespace tollway::io::kicad
