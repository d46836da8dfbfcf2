#pragma once

#include <string_view>
#include <vector>

#include "engine/geometry/shape.hpp"

/// Where KiCad puts the letters of a text. All is about the text's anchor, before any turn.
namespace tollway::io::kicad {

struct TextStyle {
  geo::Point size;
  geo::Coord thickness = 0;  ///< as stated; 0 leaves it to `pen`
  double horizontal = 0.5;   ///< the share of a line that lies before the anchor
  double vertical = 0.5;
  double lineSpacing = 1;
  bool bold = false;
  bool italic = false;
  bool mirrored = false;
  bool otherFont = false;  ///< not the stroke font, so no letter's size is known
  double column = 0;       ///< if not 0, lines wrap at this width

  geo::Coord pen() const;
};

/// Stands for a character that cannot be known in advance.
inline constexpr char unknownCharacter = '\x7f';

/// An outline around each letter, or around a whole line if it has letters of unknown size.
std::vector<geo::Shape> layOutText(std::string_view text, const TextStyle& style);
/// The box that KiCad takes a text to have when it draws a frame around it.
geo::Box nominalBoxOf(std::string_view text, const TextStyle& style);

}  // namespace tollway::io::kicad
