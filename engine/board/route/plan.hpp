#pragma once

#include "engine/board/route/passes.hpp"
#include "engine/board/route/settings.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway::pcb {

/// The parameters for negotiating `nets` nets. `guided` if they start along earlier routes.
Plan boardPlan(Effort effort, const Negotiation& negotiation, std::size_t nets, bool guided);

/// For `reheat`. A conflict costs about a via, so that a connection trades two of them for one crossing.
inline constexpr Negotiation reheating{150, 0.15, 60, 8};

}  // namespace tollway::pcb
