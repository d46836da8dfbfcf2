#pragma once

#include "engine/board/route/job.hpp"

namespace tollway::pcb {

/// An array of thermal vias in each of these pads that is an exposed pad. The main pass routes around them,
/// and a window may rip them up.
void addThermalVias(const BoardJob& job, std::span<const PadId> pads, Wiring& wiring);

/// The wiring that these nets get before any search: thermal vias, and the shortest links from decoupling
/// capacitors to their pins.
void fanOut(const BoardJob& job, std::span<const BoardNetId> nets, Wiring& wiring);

}  // namespace tollway::pcb
