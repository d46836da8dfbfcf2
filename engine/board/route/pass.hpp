#pragma once

#include <climits>

#include "engine/base/monitor.hpp"
#include "engine/base/outcome.hpp"
#include "engine/board/grid/problem.hpp"
#include "engine/board/route/job.hpp"

namespace tollway::pcb {

/// The parameters of one pass: one grid, negotiated by PathFinder.
struct PassParams {
  int subdivisions = 2;
  bool alternateDirections = false;  ///< see `RoutingProblem`
  bool fresh = false;                ///< it does not start from the last pass's routes
  bool allLayers = false;            ///< otherwise only as many as the wiring seems to need
  NeckDownScope neckDownScope = NeckDownScope::AtPads;
  bool extraMargins = true;  ///< see `BoardJob::margins`
  /// Whether it keeps to the routes of the pass before, and moves only what conflicts.
  bool keepRoutes = false;
  int patience = 10;    ///< rounds without progress
  double growth = 1.4;  ///< of the present-congestion factor, in each round
  double work = 0;      ///< most nodes to search while negotiating
  int reheats = 0;
  int polishPasses = 1;
  /// With fewer nets in conflict than this, the wiring is finished by leaving out what the conflicts spoil.
  int toBeat = INT_MAX;
  bool last = true;  ///< it is finished in any case
};

/// What one pass hands on to the next.
struct PassFeedback {
  Wiring guide;                           ///< every route, conflicts and all
  std::vector<Box> congestedRegions;      ///< around the conflicts and the pads that were not reached
  std::vector<BoardNetId> unreachedNets;  ///< the nets of those pads
  std::vector<bool> apart;                ///< by pair: not to be run side by side
};

struct BoardPassResult {
  /// New tracks and vias that break no rule; none if the pass was given up.
  std::optional<Wiring> wiring;
  std::vector<NeckDown> neckDowns;
  std::vector<BoardPrice> prices;
  int conflicts = 0;         ///< nets that were left in conflict
  int dropped = 0;           ///< traces that were left out because they broke a rule
  bool converged = false;    ///< no conflict is left, so another pass would do no better
  bool provisional = false;  ///< legal, but only to fall back on
  bool complete = false;     ///< legal, and every net is connected
};

/// Routes `nets` on one grid around `fixed`, and redraws the result in exact geometry.
BoardPassResult runPass(const BoardJob& job, const PassParams& params, const Wiring& fixed,
                        const std::vector<BoardNetId>& nets, PassFeedback& feedback, Monitor& monitor,
                        Outcome& figures);

}  // namespace tollway::pcb
