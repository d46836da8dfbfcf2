#pragma once

#include "engine/base/monitor.hpp"
#include "engine/base/outcome.hpp"
#include "engine/board/route/job.hpp"

namespace tollway::pcb {

/// For `board.fan_out`. Each surface pad of those parts that has somewhere to go, and no via or hole yet,
/// gets a short track and a via, by negotiation. One that gets none is listed as open. The wiring has no
/// fills.
BoardResult fanOutParts(const BoardJob& job, Monitor& monitor, Outcome& figures);

}  // namespace tollway::pcb
