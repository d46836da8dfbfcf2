#pragma once

#include "io/kicad/drawings.hpp"
#include "io/kicad/names.hpp"

namespace tollway::io::kicad {

/// Adds the rules of a .kicad_dru file to the board whose tree is `root`. What has no strictest reading, and
/// what makes KiCad refuse the file, is named in `board.unhonoured`.
void readCustomRules(const Source& source, const Sexpr& root, const BoardNames& names,
                     const Variables& variables, BoardFile& file);

}  // namespace tollway::io::kicad
