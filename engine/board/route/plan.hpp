#pragma once

#include "engine/board/route/pass.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway::pcb {

/// How long to try. Work is counted in nodes searched.
struct EffortParams {
  int patience;   ///< rounds without progress on the coarsest grid; finer ones get six times as many
  int restarts;   ///< from nothing, when the finest grid still leaves conflicts
  double growth;  ///< see `PassParams`
  int reheats;
  int polishPasses;
  double work;  ///< for a board of middling size
};

EffortParams effortParamsFor(Effort effort);

/// A pass runs only if the one before it left conflicts. Each grid's routes guide the next: unlike the
/// corridor graph, they know where nets cross.
std::vector<PassParams> passesFor(const EffortParams& effort);

/// The parameters for negotiating `nets` nets on one grid. `guided` if they start along earlier routes.
Plan boardPlan(const BoardRunSettings& settings, const PassParams& params, std::size_t nets, bool guided);

/// The same for `reheat`, once that has left no conflict.
Plan reheatPlan(Plan plan, const PassParams& params);

}  // namespace tollway::pcb
