#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

struct FeedParams {
  LayerMask layers = everyLayer;  ///< those that may carry tracks
  /// Allows vias, and tracks through other nets' fills. The zones must then be filled again.
  bool intoOtherPours = false;
};

struct FeedResult {
  bool changed = false;
  std::size_t starved = 0;  ///< pads that are still short of spokes
};

/// Gives starved pads more ways into their zones: a short track where no spoke runs, or a via in an island
/// that a spoke ends in. The fills must be final ones, and `obstacles` must hold `wiring`. `mayChange` is by
/// net.
FeedResult feedStarvedPads(Obstacles& obstacles, Wiring& wiring, const std::vector<bool>& mayChange,
                           const FeedParams& params = {});

}  // namespace tollway::pcb
