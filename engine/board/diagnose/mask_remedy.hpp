#pragma once

#include <string>

#include "engine/board/diagnose/wall.hpp"

namespace tollway::pcb {

/// If only the solder mask keeps the probe in, the settings that would let it out. Otherwise empty.
std::string maskRemedy(const WiredBoard& wired, const Probe& probe, const Enclosure& enclosure,
                       std::int64_t& work);

}  // namespace tollway::pcb
