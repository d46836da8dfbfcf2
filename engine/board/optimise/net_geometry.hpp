#pragma once

#include <vector>

#include "engine/board/rules/connectivity.hpp"
#include "engine/geometry/polyline.hpp"

namespace tollway::pcb {

/// Where traces end: in a pad, at a via, at a branch or at a change of width.
struct Junction {
  Point at;
  std::vector<ViaType> vias;
  /// For a junction in fixed copper: that copper's group, and the place in it where the trace belongs.
  const Group* group = nullptr;
  Point anchor;
};

/// A line of tracks of one width on one layer.
struct Trace {
  std::array<int, 2> junctions{};
  std::vector<Point> corners;  ///< at least two, from the first junction to the second
  LayerId layer = 0;
  Coord width = 0;
  Coord wanted = 0;    ///< more than `width` for a neck-down
  bool rigid = false;  ///< a strand of a pair, which may not move alone

  /// Where rules name areas, a segment that touches one is under its rules from end to end. So traces that
  /// were routed under different ones stay apart.
  std::optional<std::uint64_t> areas = std::nullopt;

  void reverse();
};

/// One net's new wiring in exact geometry, off the grid.
struct NetGeometry {
  BoardNetId net = noNet;
  std::vector<Junction> junctions;
  std::vector<Trace> traces;

  /// For each junction, the traces that end there.
  std::vector<std::vector<int>> tracesAtJunctions() const;
  /// Drops traces that lead nowhere, and vias that join no layers. Not for a net that relies on its pours.
  void dropLooseEnds();
  /// Makes one of any two traces of one width and layer that alone meet at a plain junction.
  void mergeTraces();

  void addTo(Wiring& wiring) const;
};

std::vector<Track> tracksOf(const Trace& trace, BoardNetId net);

}  // namespace tollway::pcb
