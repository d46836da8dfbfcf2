#pragma once

#include "io/kicad/drawings.hpp"
#include "io/kicad/names.hpp"

namespace tollway::io::kicad {

/// The project's text variables.
Variables readVariables(const Source& project);

/// Sets the board's limits and classes, and each net's class: from the project file, from the board itself up
/// to KiCad 5, or else to KiCad's defaults with a warning.
void readDesignRules(const Sexpr& root, const RuleFiles& files, BoardFile& file);

}  // namespace tollway::io::kicad
