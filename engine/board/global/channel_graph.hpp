#pragma once

#include "engine/board/grid/board_fabric.hpp"
#include "engine/graph/data/graph.hpp"

namespace tollway::pcb {

/// A board as Shragowitz and Keel's problem. Each layer is cut into cells, and a channel between two cells
/// holds the tracks that fit between the fixed obstacles on their border. A cell's vias count against a
/// limit, which is how many fit in it. Nets with pours are left out, but for the vias that they need to reach
/// a plane.
struct ChannelGraph {
  /// What the commonest track takes from a channel.
  static constexpr Amount trackAmount = 4;

  explicit ChannelGraph(const BoardFabric& fabric);

  CellMap cells;
  /// Its first nodes are the cells, and its nets are the fabric's. Lengths are millimetres. A change
  /// of layers takes two via edges, to the cell's hub and back, and each is half as long as a via is worth.
  Graph graph;
};

}  // namespace tollway::pcb
