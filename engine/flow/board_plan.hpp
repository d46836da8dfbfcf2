#pragma once

#include "engine/flow/route_board_attempt.hpp"
#include "engine/solve/plan.hpp"

namespace tollway {

/// The parameters for negotiating `nets` nets on one lattice. `guided` if they start along earlier routes.
Plan boardPlan(const Settings& settings, const Approach& approach, std::size_t nets, bool guided);

/// The same for `reheat`, once that has left no conflict.
Plan reheatPlan(Plan plan, const Approach& approach);

}  // namespace tollway
