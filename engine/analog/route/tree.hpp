#pragma once

#include <array>
#include <vector>

#include "engine/analog/route/net_graph.hpp"

namespace tollway::layout {

/// In rising order, each once.
using Steps = std::vector<StepId>;

/// A node at which a new path can join a piece.
struct Anchor {
  TrackNode site;
  std::uint8_t axes = 0;
  bool terminal = false;
  Cost stubCost = 0;  ///< for a stub that is not drawn yet
};

/// Terminals and steps that are joined to each other.
struct Piece {
  std::vector<int> terminals;
  std::vector<Anchor> anchors;
  std::vector<Rect> extents;  ///< boxes that hold every anchor
  Box bounds;
};

/// In the order of their first terminals.
std::vector<Piece> piecesOf(const NetGraph& graph, const Steps& steps);

/// The stretch between two terminals or branch points.
struct KeyPath {
  Steps steps;
  std::vector<std::uint32_t>
      ends;  ///< a branch point's node, or for a terminal, its number past the last node
};

std::vector<KeyPath> keyPathsOf(const NetGraph& graph, const Steps& steps);

/// Each straight run of steps on a layer, as the box of its centre line.
std::vector<Rect> runsOf(const TrackLattice& lattice, const Steps& steps);

}  // namespace tollway::layout
