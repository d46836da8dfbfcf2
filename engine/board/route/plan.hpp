#pragma once

#include "engine/board/route/pass.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway {

/// How long to try. Work is counted in nodes searched.
struct Perseverance {
  int patience;   ///< rounds without progress on the coarsest lattice; finer ones get six times as many
  int restarts;   ///< from nothing, when the finest lattice still leaves conflicts
  double growth;  ///< see `Approach`
  int reheats;
  int polishPasses;
  double work;  ///< for a board of middling size
};

Perseverance perseveranceAt(Effort effort);

/// An approach is taken only if the one before it left conflicts.
std::vector<Approach> approachesFor(const Perseverance& effort);

/// The parameters for negotiating `nets` nets on one lattice. `guided` if they start along earlier routes.
Plan boardPlan(const BoardRunSettings& settings, const Approach& approach, std::size_t nets, bool guided);

/// The same for `reheat`, once that has left no conflict.
Plan reheatPlan(Plan plan, const Approach& approach);

}  // namespace tollway
