#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "engine/board/data/board.hpp"
#include "io/text/source.hpp"

namespace tollway::io::kicad {

/// The first file versions with a change that matters here.
inline constexpr int version6 = 20200000;  ///< quoted names, UUIDs, rules in the project file
inline constexpr int version7 = 20211015;
inline constexpr int version8 = 20231000;           ///< `uuid` for `tstamp`, and one value a line
inline constexpr int version9 = 20241229;           ///< KiCad 9's last
inline constexpr int versionPlainFills = 20250210;  ///< a fill is never an outline to be stroked
inline constexpr int newestVersion = 20260206;      ///< KiCad 10

struct TextSpan {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Where a zone's fill goes in the text.
struct ZonePlace {
  std::vector<TextSpan> oldFills;
  std::size_t end = 0;                    ///< after the zone's last form
  std::optional<std::size_t> filledFlag;  ///< where `yes` is missing from its (fill ...)
  std::optional<std::size_t> plainFlag;   ///< where `(filled_areas_thickness no)` is missing
  bool stroked = false;                   ///< its fill is drawn with a pen of the minimum thickness
};

/// The rules that sit beside a board.
struct RuleFiles {
  std::optional<Source> project;
  std::optional<Source> customRules;
  /// Kinds of via that the user allows, whatever the files say.
  bool blindVias = false;
  bool microVias = false;
  std::filesystem::path output =
      {};  ///< the name that the board will be saved under, which its texts may show
};

/// A .kicad_pcb file, with what it takes to change its wiring and nothing else.
struct BoardFile {
  Source source;
  pcb::Board board;
  int version = 0;
  std::vector<int> netCodes;  ///< empty from KiCad 10 on, where items name their nets
  std::vector<TextSpan> trackSpans;
  std::vector<TextSpan> viaSpans;
  std::vector<ZonePlace> zonePlaces;
  std::size_t wiringPlace = 0;  ///< where new tracks and vias go
  bool lacksProject = false;    ///< its rules are in a project file, which is missing
};

/// NAME.kicad_pro and NAME.kicad_dru, for a board at NAME.kicad_pcb.
RuleFiles loadRuleFiles(const std::filesystem::path& board);
std::filesystem::path siblingOf(const std::filesystem::path& board, const char* extension);

/// Reads a board of KiCad 4 to 10. Throws `Error` with the file, line and cause.
BoardFile readBoard(Source source, const RuleFiles& rules);

/// The tracks and vias of `solution`, on the nets of `board`. Those that the board already has get their
/// `source`. What the board has no net or layer for is an `Error`, or with `lenient` is left out.
pcb::Wiring wiringFor(const pcb::Board& board, const BoardFile& solution, bool lenient);

/// What makes two tracks or vias the same copper.
inline auto identity(const pcb::Track& t) { return std::tuple(t.a, t.b, t.arcMid, t.width, t.layer, t.net); }
inline auto identity(const pcb::Via& v) {
  return std::tuple(v.at, v.type.diameter, v.type.drill, v.type.top, v.type.bottom, v.type.kind, v.net);
}

/// The file's text with `wiring` in place of its own, fills included. Tracks and vias that the file
/// already has keep their bytes, as does all else.
std::string boardText(const BoardFile& file, const pcb::Wiring& wiring);

}  // namespace tollway::io::kicad
