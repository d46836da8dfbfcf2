#pragma once

#include "engine/base/monitor.hpp"
#include "engine/base/outcome.hpp"
#include "engine/board/global/global_routing.hpp"
#include "engine/board/route/job.hpp"
#include "engine/board/route/passes.hpp"

namespace tollway::pcb {

/// What one run of a pass is to route.
struct PassTask {
  const Wiring& fixed;
  std::vector<BoardNetId> nets;
  Wiring guide = {};  ///< earlier routes to start along
  double work = 0;    ///< most nodes to search while negotiating
  std::uint64_t seed = 0;

  std::optional<Box> window = std::nullopt;
  std::vector<Box> troubles = {};       ///< where the pass's `neckDownScope` holds
  std::vector<SpokeRoom> starved = {};  ///< pads that need more room than others
  /// The pass is given up if its first routes leave more connections open.
  std::int64_t mostOpen = INT64_MAX;
  std::vector<PadId> escapes = {};  ///< if not empty, the task is to take each to a via, with no conflict
  bool leans = true;        ///< whether to plan for trunks and buses, and price each net's vias by its role
  bool leads = false;       ///< whether it is the run's first over the whole board
  bool slowToFill = false;  ///< if so, a pass that is stopped leaves its tracks in their own pours
};

struct BoardPassResult {
  Wiring wiring;  ///< the new tracks and vias, conflicts and all, and perhaps drafts of the fills
  std::vector<NeckDown> neckDowns;
  std::vector<BoardPrice> prices;
  std::vector<ChannelLoad> channels;
  std::shared_ptr<GlobalRouting> global;  ///< the first, if the grid was laid twice
  std::vector<std::string> warnings;
  std::int64_t open = 0;  ///< connections
  int conflicts = 0;      ///< nets
};

/// Routes the task's nets on one grid, and redraws the result in exact geometry. Gives nothing if it is given
/// up.
std::optional<BoardPassResult> runPass(const BoardJob& job, const Pass& pass, const PassTask& task,
                                       Monitor& monitor, Outcome& figures);

/// The channel graph that such a run starts with.
Graph channelGraphOf(const BoardJob& job, const Pass& pass, const PassTask& task);

}  // namespace tollway::pcb
