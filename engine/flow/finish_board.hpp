#pragma once

#include <vector>

#include "engine/copper/rules.hpp"

namespace tollway {

struct Settings;

/// The last step on a routed board: pairs closed up, meanders, return and stitching vias, the zones' final
/// fills, tracks for starved thermals, and the pairs' figures. It opens no connection and breaks no rule.
/// `mayChange` is by net.
void finishBoard(const pcb::Rules& rules, const Settings& settings, const std::vector<bool>& mayChange,
                 pcb::BoardResult& result);

}  // namespace tollway
