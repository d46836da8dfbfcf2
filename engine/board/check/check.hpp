#pragma once

#include <string>
#include <vector>

#include "engine/board/data/board.hpp"

namespace tollway::pcb {

/// A broken rule that involves a track or a via.
struct Violation {
  std::string kind;     ///< KiCad's name for it: "clearance", "hole_to_hole", "track_width"
  std::string message;  ///< a sentence that names the items, the layer and the figures
  Point at;
  std::vector<int> tracks;  ///< positions in the wiring: taking out any one of these, or
  std::vector<int> vias;    ///< of these, ends the violation
  bool inherited = false;   ///< every track and via involved was already in Board::wiring
  bool error = true;        ///< under the severities of the project and its rules; otherwise it is no fault
  Severity severity = Severity::byKind;  ///< of the custom rule that it breaks
  std::vector<BoardNetId> nets;          ///< those concerned, if its tracks and vias do not tell
};

/// Tests each track and via of `wiring` exactly against the board and each other, by the same `Rules` as the
/// router uses. Fills are not tested, nor is Board::wiring.
std::vector<Violation> findViolations(const Board& board, const Wiring& wiring);

struct BoardVerdict {
  std::vector<Violation> violations;
  std::vector<OpenConnection> open;  ///< once the zones are refilled
  std::vector<Fill> fills;
  std::vector<PairFigures> pairs;

  bool accepted() const { return std::ranges::none_of(violations, &Violation::error) && open.empty(); }
};

/// Refills the zones, and finds what is open and what breaks a rule. Beyond `findViolations` it tests angles,
/// segment lengths, creepage, pairs, whole nets and pours. Kinds that the project ignores are left out.
BoardVerdict checkBoard(const Board& board, const Wiring& wiring);
/// The same for wiring whose fills are already made.
BoardVerdict checkFilledBoard(const Board& board, Wiring filled);

}  // namespace tollway::pcb
