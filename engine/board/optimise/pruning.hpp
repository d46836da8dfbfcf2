#pragma once

#include "engine/board/optimise/net_geometry.hpp"
#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// A poured net is routed in full, so that the others leave it a way. This fills the zones around `fixed` and
/// the new wiring, and cuts each such net back to what its fills do not already join.
void pruneToPours(std::vector<NetGeometry>& geometries, const Rules& rules, const Wiring& fixed);

}  // namespace tollway::pcb
