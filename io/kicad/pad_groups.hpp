#pragma once

#include <string>
#include <vector>

#include "io/kicad/board_file.hpp"
#include "io/kicad/syntax.hpp"

/// The pads of a footprint that belong together: net ties and jumpers.
namespace tollway::io::kicad {

/// What one footprint has added to the board, at the end of each list.
struct PartItems {
  std::size_t firstPad = 0;
  std::vector<std::string> padNumbers;  ///< from `firstPad` on
  /// Each drawing on copper, as its range of Board::art.
  std::vector<std::pair<std::size_t, std::size_t>> drawings;
};

/// Sets the tied nets of the board's last part, of its pads and of its drawings.
void readNetTies(const Sexpr& footprint, const PartItems& items, BoardFile& file);
/// Sets Pad::jumper.
void readJumpers(const Sexpr& footprint, const PartItems& items, pcb::Board& board);

}  // namespace tollway::io::kicad
