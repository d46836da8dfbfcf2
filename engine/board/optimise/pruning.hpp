#pragma once

#include <functional>

#include "engine/board/optimise/net_geometry.hpp"
#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// A poured net is routed in full, so that the others leave it a way. This fills the zones around `fixed` and
/// the new wiring, and cuts each such net back to what its fills do not already join.
/// Returns the drafts of the fills that it relied on.
std::vector<Fill> pruneToPours(std::vector<NetGeometry>& geometries, const Rules& rules, const Wiring& fixed);

/// Takes out the movable tracks and vias that lead to no pad, even by way of the wiring's fills.
void dropLooseCopper(const Board& board, Wiring& wiring,
                     const std::function<bool(const Track&)>& trackMayMove,
                     const std::function<bool(const Via&)>& viaMayMove);
/// Takes out those of the `movable` tracks that lie wholly within one of the wiring's fills of their own net.
void dropTracksInFills(const Board& board, Wiring& wiring, const std::function<bool(const Track&)>& movable);

}  // namespace tollway::pcb
