#pragma once

#include "io/kicad/text_layout.hpp"
#include "io/kicad/text_variables.hpp"

/// The copper of what is written on a board: texts, boxes, tables, dimensions, targets and barcodes.
namespace tollway::io::kicad {

struct Lettering {
  std::vector<geo::Shape> shapes;  ///< all its copper lies within these
  std::vector<geo::Shape> hulls;   ///< and pours keep clear of these too
};

/// Where a form stands: on the board, or in a footprint.
struct LetteringScope {
  const TextVariables& variables;
  const Sexpr* footprint = nullptr;
  PartFrame frame = {};
};

/// Nothing for hidden text, or a form of any other kind.
Lettering readLettering(const Sexpr& form, const LetteringScope& scope);
TextStyle textStyleOf(const Sexpr& text);

}  // namespace tollway::io::kicad
