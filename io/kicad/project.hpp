#pragma once

#include "io/kicad/drawings.hpp"
#include "io/kicad/names.hpp"

namespace tollway::io::kicad {

/// The project's text variables.
Variables readVariables(const Source& project);

/// Sets the board's limits and classes, and each net's class: from the project file, from the board itself up
/// to KiCad 5, or else to KiCad's defaults with a warning.
void readDesignRules(const Sexpr& root, const RuleFiles& files, BoardFile& file);

/// Adds the rules of a .kicad_dru file. Each that we cannot honour is named in `board.unhonoured`.
void readCustomRules(const Source& source, const BoardNames& names, pcb::Board& board);

/// Parses a custom rule's condition. Throws `Error`, with the cause alone, for what we do not understand.
pcb::Condition parseCondition(std::string_view text, const pcb::Board& board);

}  // namespace tollway::io::kicad
