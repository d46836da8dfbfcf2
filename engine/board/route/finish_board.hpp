#pragma once

#include <vector>

#include "engine/board/rules/rules.hpp"

namespace tollway {

class Monitor;
struct BoardRunSettings;

/// The last step on a routed board: pairs closed up, meanders, return and stitching vias, the zones' final
/// fills, tracks for starved thermals, and the pairs' figures. It opens no connection.
/// `mayChange` is by net. Once the monitor says stop, what does not succeed at the first try is left out.
void finishBoard(const pcb::Rules& rules, const BoardRunSettings& settings,
                 const std::vector<bool>& mayChange, pcb::BoardResult& result,
                 const Monitor* monitor = nullptr);

}  // namespace tollway
