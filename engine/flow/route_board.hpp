#pragma once

#include "engine/base/monitor.hpp"
#include "engine/design/board.hpp"
#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"

namespace tollway {

/// Routes what is open on a board. The wiring that comes back is all of the finished board's, with its fills,
/// and none of ours breaks a rule. `earlier` is a result to start from, as `Settings::keep` asks.
Result<pcb::BoardResult> route(const pcb::Board& board, const Settings& settings, Monitor& monitor,
                               const pcb::Wiring* earlier = nullptr);

}  // namespace tollway
