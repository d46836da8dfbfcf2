#pragma once

#include <optional>
#include <vector>

#include "engine/board/rules/connectivity.hpp"

namespace tollway::lattice {

/// Where traces end: in a pad, at a via, at a branch or at a change of width.
struct Knot {
  geo::Point at;
  std::vector<pcb::ViaType> vias;
  /// For a knot in fixed copper: that copper's group, and the place in it where the trace belongs.
  const pcb::Group* group = nullptr;
  geo::Point home;
};

/// A line of tracks of one width on one layer.
struct Trace {
  std::array<int, 2> knots{};
  std::vector<geo::Point> corners;  ///< at least two, from the first knot to the second
  int layer = 0;
  geo::Coord width = 0;
  geo::Coord wanted = 0;  ///< more than `width` for a neck
  bool rigid = false;     ///< a strand of a pair, which may not move alone

  void reverse();
};

/// One net's new wiring in exact geometry, free of the lattice.
struct Sketch {
  int net = pcb::none;
  std::vector<Knot> knots;
  std::vector<Trace> traces;

  /// For each knot, the traces that end there.
  std::vector<std::vector<int>> tracesAtKnots() const;
  /// Drops traces that lead nowhere, and vias that join no layers. Not for a net that relies on its pours.
  void dropLooseEnds();
  /// Makes one of any two like traces that alone meet at a plain knot.
  void mergeTraces();

  void addTo(pcb::Wiring& wiring) const;
};

/// Drops corners that repeat, or lie in a straight line.
void straighten(std::vector<geo::Point>& corners);

std::vector<pcb::Track> tracksOf(const Trace& trace, int net);

}  // namespace tollway::lattice
