#pragma once

#include <string>
#include <vector>

#include "engine/board/route/settings.hpp"
#include "engine/board/rules/rules.hpp"

namespace tollway {

/// The settings, read against one board.
struct BoardJob {
  /// Throws `Error` for a setting that names what the board does not have.
  BoardJob(pcb::Board design, const BoardRunSettings& chosen, const pcb::Wiring* earlier);

  pcb::Board board;  ///< with the widths that the settings give
  const BoardRunSettings& settings;
  std::vector<bool> selected;  ///< by net: whether it is to be routed
  pcb::LayerMask layers = 0;   ///< that may carry tracks
  std::vector<pcb::Direction> directions;
  /// The wiring to start from, without fills.
  pcb::Wiring start;
  /// Earlier wiring that no longer fits, whose nets should stay near it.
  pcb::Wiring guide;
  /// By net: whether its unlocked wiring in `start` may be taken up to make way.
  std::vector<bool> movable;
  /// By net: whether `start` holds wiring of an earlier result.
  std::vector<bool> kept;
  std::vector<std::string> warnings;

  /// Whether a track or via of `start` may be taken up.
  bool mayMove(int net, bool locked, int source) const;
  /// The care that the settings ask for; or if not `ample`, only what does not cost room.
  pcb::Caution caution(bool ample) const;
};

}  // namespace tollway
