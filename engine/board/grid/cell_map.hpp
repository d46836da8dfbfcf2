#pragma once

#include <vector>

#include "engine/board/grid/lattice.hpp"

namespace tollway::pcb {

/// The lattice cut into the square cells of global routing, numbered by layer, row and column.
struct CellMap {
  int side = 1;  ///< in nodes
  int columns = 0;
  int rows = 0;
  int layers = 0;

  int count() const { return columns * rows * layers; }
  int at(int column, int row, int layer) const { return (layer * rows + row) * columns + column; }
  int of(GridSite site) const { return at(site.x / side, site.y / side, site.layer); }
  GridLayer layerOf(int cell) const { return cell / (columns * rows); }
  /// It may reach beyond the lattice.
  Window windowOf(int cell) const {
    const int left = cell % columns * side;
    const int top = cell / columns % rows * side;
    return {left, top, left + side - 1, top + side - 1};
  }
};

/// The cells that a net's first route should keep to.
struct Corridor {
  CellMap cells;
  std::vector<bool> holds;  ///< by cell
  Window window;
};

}  // namespace tollway::pcb
