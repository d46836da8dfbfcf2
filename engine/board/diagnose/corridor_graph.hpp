#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/board/diagnose/probe.hpp"

namespace tollway::pcb {

/// The corridors between the obstacles that stand on every layer in use: the Voronoi diagram of points on
/// them. Its vertices are rooms. Each of its edges is a gate between two rooms, which spans from one obstacle
/// to another.
class CorridorGraph {
 public:
  struct CorridorGate {
    LineSegment span;
    std::array<int, 2> rooms;  ///< to the right of the span and to its left
    Coord freeWidth = 0;       ///< between the obstacles' clearances; negative where they overlap
  };

  /// `probe` gives the layers, and the clearances that free widths are estimated with.
  CorridorGraph(const WiredBoard& wired, const Probe& probe);

  int roomCount() const { return static_cast<int>(gatesOfRoom_.size()); }
  const std::vector<CorridorGate>& gates() const { return gates_; }
  /// The room that holds `place`, or for an obstacle's own point the most open one beside it. The search
  /// walks from `near`.
  int roomAt(Point place, int near) const;

 private:
  Coord widestGate(int room) const;
  int mostOpenBeside(Point post, int room) const;

  std::vector<CorridorGate> gates_;
  std::vector<std::vector<int>> gatesOfRoom_;  // room 0 is all that lies beyond the outermost points
};

/// Cuts of the graph that many nets cross for their width, the most crowded first, each as the spans of its
/// gates. They are only suspects. `terminals` has, for each net, a place in each of the groups that it must
/// join.
std::vector<std::vector<LineSegment>> congestedCuts(const CorridorGraph& graph, const Probe& probe,
                                                    std::span<const std::vector<Point>> terminals,
                                                    std::size_t most);

}  // namespace tollway::pcb
