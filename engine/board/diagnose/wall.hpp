#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "engine/board/diagnose/reach.hpp"

namespace tollway::pcb {

/// One end of a connection, from which a probe cannot get to the other.
struct Enclosure {
  int end = 0;  ///< which of the two
  int from = none;
  int to = none;
  Box window;  ///< holds all that it can get to
  FloodResult reach;
};

struct WallSearch {
  std::optional<Enclosure> enclosure;
  bool passes = false;  ///< a way was found; with neither, the work ran out
};

/// Looks around both groups, in windows that grow until one is enclosed, they meet, or `work` is used up.
WallSearch findEnclosure(const WiredBoard& wired, const Probe& probe, std::array<int, 2> groups,
                         std::int64_t& work);

/// Sets the connection's reason, remedy and evidence: the widest gap in the wall, and what would get through
/// it.
void describeWall(OpenConnection& open, const WiredBoard& wired, const Probe& probe,
                  const Enclosure& enclosure, std::int64_t& work);

}  // namespace tollway::pcb
