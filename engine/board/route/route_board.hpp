#pragma once

#include "engine/base/monitor.hpp"
#include "engine/base/outcome.hpp"
#include "engine/board/data/board.hpp"
#include "engine/board/route/settings.hpp"
#include "engine/graph/data/graph.hpp"

namespace tollway::pcb {

/// Routes what is open on a board. The wiring that comes back is all of the finished board's, with its fills,
/// and none of ours breaks a rule. `earlier` is a result to start from, as `Settings::keep` asks.
Result<BoardResult> routeBoard(const Board& board, const BoardRunSettings& settings, Monitor& monitor,
                               const Wiring* earlier = nullptr);

/// The graph on which that run does its global routing. Throws `Error` if there is nothing to route.
Graph channelGraphOf(const Board& board, const BoardRunSettings& settings);

}  // namespace tollway::pcb
