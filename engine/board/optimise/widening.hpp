#pragma once

#include <vector>

#include "engine/board/rules/necks.hpp"

namespace tollway::pcb {

/// Where a track or via of ours only grazes other copper of its net, lays a short track over the neck, if one
/// fits. Returns whether it laid any: the zones must then be filled again. `mayChange` is by net.
bool widenNecks(Obstacles& obstacles, Wiring& wiring, const std::vector<CopperNeck>& necks,
                const std::vector<bool>& mayChange);

}  // namespace tollway::pcb
