#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "engine/base/monitor.hpp"
#include "engine/board/rules/rules.hpp"

/// Why connections of a board stay open, from its geometry alone: nothing here knows of the routing grid.
namespace tollway::pcb {

using LineSegment = std::array<Point, 2>;

/// A pad off the board, or a neck that holds fewer tracks than there are nets that must pass it.
struct Obstruction {
  std::vector<BoardNetId> nets;
  /// For a neck that not even narrowed tracks would all pass: some of `nets`, without which the rest fit
  /// easily.
  std::vector<BoardNetId> surplus;
  PadId pad = noPad;              ///< the pad, if it is one
  std::vector<LineSegment> line;  ///< otherwise, closed lines through the neck that each net must cross
  std::string reason;
  std::string remedy;
  std::vector<Shape> evidence;
  bool proved = false;  ///< no routing at all keeps to the board's own rules
};

/// Quick enough to run before routing. `fixed` is the wiring that cannot move, and `nets` those to be routed.
std::vector<Obstruction> findObstructions(const Rules& rules, const Wiring& fixed, const FabLimits& fab,
                                          std::span<const BoardNetId> nets);

/// Gives each connection that `routed` leaves open its reason, remedy and evidence, and says if it is proved
/// impossible. `routed` includes `fixed` and the fills. The work is bounded, and less once the monitor has
/// stopped.
void explain(std::vector<OpenConnection>& open, const Rules& rules, const Wiring& fixed, const Wiring& routed,
             const FabLimits& fab, std::span<const Obstruction> obstructions, const Monitor& monitor);

}  // namespace tollway::pcb
