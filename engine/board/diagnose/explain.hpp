#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "engine/base/monitor.hpp"
#include "engine/board/rules/rules.hpp"

/// Why connections of a board stay open, from its geometry alone: nothing here knows of a lattice.
namespace tollway::pcb {

/// What the router may do beyond following each net's class.
struct Means {
  LayerMask layers = everyLayer;  ///< every layer that it would ever put a track on
  Coord minWidth = 0;             ///< its own floors for narrowing a track and shrinking a via
  Coord minDrill = 0;
  Coord minRing = 0;
};

using Segment = std::array<Point, 2>;

/// A pad off the board, or a neck that holds fewer tracks than there are nets that must pass it.
struct Obstruction {
  std::vector<int> nets;
  /// For a neck that not even narrowed tracks would all pass: some of `nets`, without which the rest fit
  /// easily.
  std::vector<int> surplus;
  int pad = none;             ///< the pad, if it is one
  std::vector<Segment> line;  ///< otherwise, closed lines through the neck that each net must cross
  std::string reason;
  std::string remedy;
  std::vector<Shape> evidence;
  bool proved = false;  ///< no routing at all keeps to the board's own rules
};

/// Quick enough to run before routing. `fixed` is the wiring that cannot move, and `nets` those to be routed.
std::vector<Obstruction> findObstructions(const Rules& rules, const Wiring& fixed, const Means& means,
                                          std::span<const int> nets);

/// Gives each connection that `routed` leaves open its reason, remedy and evidence, and says if it is proved
/// impossible. `routed` includes `fixed` and the fills. The work is bounded, and less once the monitor has
/// stopped.
void explain(std::vector<OpenConnection>& open, const Rules& rules, const Wiring& fixed, const Wiring& routed,
             const Means& means, std::span<const Obstruction> obstructions, const Monitor& monitor);

}  // namespace tollway::pcb
