#pragma once

#include "engine/board/route/job.hpp"

namespace tollway::pcb {

/// Adds the wiring that these nets' pads get before any search: an array of thermal vias in each exposed pad.
/// The main pass routes around it, and a window may rip it up.
void fanOut(const BoardJob& job, std::span<const BoardNetId> nets, Wiring& wiring);

}  // namespace tollway::pcb
