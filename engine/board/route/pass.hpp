#pragma once

#include <climits>

#include "engine/base/monitor.hpp"
#include "engine/base/outcome.hpp"
#include "engine/board/grid/problem.hpp"
#include "engine/board/route/job.hpp"

namespace tollway {

/// How one attempt goes about a board.
struct Approach {
  int fineness = 2;
  bool orderly = false;    ///< see `Brief::orderly`
  bool fresh = false;      ///< it starts from nothing, not from the routes of the attempt before
  bool allLayers = false;  ///< otherwise only as many as the wiring seems to need
  lattice::Shrinking shrinking = lattice::Shrinking::AtPads;
  bool ample = true;  ///< see `BoardJob::caution`
  /// Whether it keeps to the routes of the attempt before, and moves only what conflicts.
  bool faithful = false;
  int patience = 10;    ///< rounds without progress
  double growth = 1.4;  ///< of the penalty for a conflict, in each round
  double work = 0;      ///< most nodes to search while negotiating
  int reheats = 0;
  int polishPasses = 1;
  /// With fewer nets in conflict than this, the wiring is finished by leaving out what the conflicts spoil.
  int toBeat = INT_MAX;
  bool last = true;  ///< it is finished in any case
};

/// What one attempt learnt, for the next.
struct Lessons {
  pcb::Wiring guide;           ///< every route, conflicts and all
  std::vector<geo::Box> jams;  ///< around the conflicts and the pads that were not reached
  std::vector<int> walledIn;   ///< the nets of those pads
  std::vector<bool> apart;     ///< by pair: not to be run side by side
};

struct Attempt {
  /// New tracks and vias that break no rule; none if the attempt was given up.
  std::optional<pcb::Wiring> wiring;
  std::vector<pcb::NeckDown> narrowings;
  std::vector<pcb::BoardPrice> prices;
  int conflicts = 0;         ///< nets that were left in conflict
  bool agreed = false;       ///< no conflict is left, so another approach would do no better
  bool provisional = false;  ///< legal, but only to fall back on
  bool settled = false;      ///< and every net is connected
};

/// Routes `nets` on one lattice around `fixed`, and redraws the result in exact geometry.
Attempt attemptBoard(const BoardJob& job, const Approach& approach, const pcb::Wiring& fixed,
                     const std::vector<int>& nets, Lessons& lessons, Monitor& monitor, Outcome& figures);

}  // namespace tollway
