#pragma once

#include <string>
#include <vector>

#include "engine/board/intent/intent.hpp"
#include "engine/board/route/settings.hpp"
#include "engine/board/rules/rules.hpp"
#include "engine/geometry/strips.hpp"

namespace tollway::pcb {

/// The settings, read against one board.
struct BoardJob {
  /// Throws `Error` for a setting that names what the board does not have.
  BoardJob(const Board& given, const BoardRunSettings& chosen, const Wiring* earlier);

  const Board& design;  ///< as it was given; it must outlive the job
  Board board;          ///< with the widths and the region that the settings give, and soft keep-outs
  const BoardRunSettings& settings;
  Intent intent;
  std::vector<bool> statedWidth;  ///< by net: whether `board.widths` names it
  std::vector<bool> selected;     ///< by net: whether it is to be routed
  FabLimits fab;
  Coord viaCost = 0;  ///< as a length of track; it follows the ranks, if they name `vias` or `length`
  std::vector<Direction> directions;
  /// The wiring to start from, without fills.
  Wiring start;
  /// Earlier wiring that no longer fits, whose nets should stay near it.
  Wiring guide;
  /// By net: whether its unlocked wiring in `start` may be ripped up to make way.
  std::vector<bool> movable;
  /// By net: whether `start` holds wiring of an earlier result.
  std::vector<bool> kept;
  /// By net: whether some of the board's own wiring was ripped up because it broke a rule.
  std::vector<bool> mended;
  /// Those that get thermal vias. `board` allows vias in them.
  std::vector<PadId> exposedPads;
  std::vector<std::string> warnings;

  /// Whether a track or via of `start` may be ripped up.
  bool mayMove(const auto& item) const {
    return item.net != noNet && movable[item.net] && !item.locked &&
           (item.source == none || settings.board.existing == "move");
  }
  /// With the margins that the settings ask for. If not `extraMargins`, only those that cost no room.
  Rules rules(bool extraMargins) const;

  std::shared_ptr<geo::StripMemo> fillMemo = std::make_shared<geo::StripMemo>();
};

/// The layers that the settings name, or else all that are routable. Throws `Error` for an unknown name.
LayerMask chosenLayers(const Board& board, const RunSettings& settings);

}  // namespace tollway::pcb
