#pragma once

#include "io/kicad/drawings.hpp"

namespace tollway::io::kicad {

/// The lines, arrows and frame of a dimension or a leader, without its text. Even in a footprint, a dimension
/// is saved in the board's coordinates.
std::vector<geo::Shape> dimensionLines(const Sexpr& dimension);

}  // namespace tollway::io::kicad
