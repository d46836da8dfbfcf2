#pragma once

#include <string>
#include <vector>

#include "io/specctra/syntax.hpp"

namespace tollway::io::specctra {

/// Throws where the file gives two values for what has one, or two lists of pins for one net. Exporters do
/// define a name twice in different ways, so that only adds to `warnings`. Repeats that agree pass.
void checkRepeats(const Sexpr& root, std::vector<std::string>& warnings);

}  // namespace tollway::io::specctra
