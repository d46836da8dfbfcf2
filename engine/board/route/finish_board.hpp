#pragma once

#include <vector>

#include "engine/base/monitor.hpp"
#include "engine/board/route/settings.hpp"
#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// The last step on a routed board: pair coupling, meanders, return and stitching vias, the zones' final
/// fills, tracks for starved thermals, and the pairs' figures. It opens no connection.
/// `mayChange` is by net. Once the monitor says stop, what does not succeed at the first try is left out.
void finishBoard(const Rules& rules, const BoardRunSettings& settings, const std::vector<bool>& mayChange,
                 BoardResult& result, const Monitor* monitor = nullptr);

}  // namespace tollway::pcb
