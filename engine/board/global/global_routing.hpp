#pragma once

#include "engine/base/outcome.hpp"
#include "engine/board/grid/board_fabric.hpp"
#include "engine/methods/settings.hpp"

namespace tollway::pcb {

/// Routes the board's channel graph by the settings' method, and steers the fabric by the result: a cell
/// whose channels have a price costs more to cross, and a net that had to go round gets its corridor. If the
/// first routes overflow no channel there is nothing to steer by. Returns how full the cells are.
std::vector<ChannelLoad> routeGlobally(BoardFabric& fabric, const MethodSettings& settings, Monitor& monitor,
                                       Outcome& figures);

}  // namespace tollway::pcb
