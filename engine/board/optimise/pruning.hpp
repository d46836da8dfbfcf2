#pragma once

#include "engine/board/optimise/net_geometry.hpp"
#include "engine/board/rules/rules.hpp"

namespace tollway::lattice {

/// A poured net is routed in full, so that the others leave it a way. This fills the zones around `fixed` and
/// the sketches, and cuts each such net back to what its fills do not already join.
void leaveToPours(std::vector<Sketch>& sketches, const pcb::Rules& rules, const pcb::Wiring& fixed);

}  // namespace tollway::lattice
