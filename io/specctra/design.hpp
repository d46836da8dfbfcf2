#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/board/data/board.hpp"
#include "engine/board/data/specctra_settings.hpp"
#include "io/specctra/units.hpp"

namespace tollway::io::specctra {

/// The side and the angle of a part, as a `place` gives them.
struct Pose {
  bool back = false;
  double degrees = 0;

  static Pose read(const Sexpr& place);
};

/// A .dsn file: the board, and what an answer must repeat of the way that it was written.
struct Design {
  pcb::Board board;
  char quote = '\0';  ///< as declared
  std::string hostCad;
  std::string hostVersion;
  Resolution resolution;      ///< for the session
  SpecctraUnits wiringUnits;  ///< of the design's own `wiring`
  /// Offsets in the file of its `wiring`; where it has none, both are that of the last bracket.
  std::size_t wiringBegin = 0;
  std::size_t wiringEnd = 0;
  std::vector<Pose> poses;  ///< of each of Board::parts
  /// The copper of each of Board::padstackNames, and the via that stands for it.
  std::vector<std::vector<pcb::LayerShape>> viaCopper;
  std::vector<pcb::ViaType> viaTypes;
  /// For each of the board's tracks and vias, whether it is of type `fix` and not merely `protect`.
  std::vector<bool> fixedTracks;
  std::vector<bool> fixedVias;
  /// What was assumed because the format cannot say it, as a sentence.
  std::string assumptions;
  /// Something was passed over, with a warning, that no track or via can break.
  bool hasOmissions = false;
  /// The wires that are pours, as the file has them. They are among the board's zones.
  std::vector<std::string> pourWires;
  /// The file's own bytes, for each net whose name the board has in UTF-8 instead.
  std::map<int, std::string> netSpellings;
};

/// Whether the text is a Specctra design, or something that is often mistaken for one.
bool looksLikeDesign(const Source& source);

/// `rules` may be null, or one of Freerouting's .rules files, which overrides the design's. Throws `Error`.
Design readDesign(const Source& source, const Source* rules, const SpecctraSettings& settings);

}  // namespace tollway::io::specctra
