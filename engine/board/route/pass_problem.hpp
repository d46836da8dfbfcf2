#pragma once

#include "engine/board/route/pass.hpp"

namespace tollway {

/// A net's track width and clearance.
geo::Coord spacingOf(const pcb::Rules& rules, int net);

/// What an attempt tells the lattice. `obstacles` and `fixed` must outlive it.
lattice::Brief briefFor(const BoardJob& job, const Approach& approach, const pcb::Obstacles& obstacles,
                        const pcb::Wiring& fixed, const std::vector<int>& nets, const Lessons& lessons);

}  // namespace tollway
