#pragma once

#include <cstdint>
#include <vector>

#include "engine/analog/route/tracks.hpp"
#include "engine/analog/route/via_shapes.hpp"
#include "engine/base/ids.hpp"

namespace tollway::layout {

/// A node of the lattice: its column, row and layer.
struct TrackNode {
  int x = 0;
  int y = 0;
  int z = 0;
  friend bool operator==(const TrackNode&, const TrackNode&) = default;
};

enum class Way : std::uint8_t { east, north, up };

/// From a node to its neighbour one further along.
struct TrackStep {
  TrackNode from;
  Way way = Way::east;

  TrackNode to() const {
    return {from.x + (way == Way::east ? 1 : 0), from.y + (way == Way::north ? 1 : 0),
            from.z + (way == Way::up ? 1 : 0)};
  }
};

/// Which nets may put metal at a node, and on the steps east and north of it: anyone, no one, or only the one
/// net whose own metal is near.
struct Owners {
  static constexpr int anyone = -2;

  int pad = anyone;
  int east = anyone;
  int north = anyone;

  static bool admits(int owner, int net) { return owner == anyone || owner == net; }
};

/// A rectangle of the cells of one layer.
struct CellBox {
  LineRange columns;
  LineRange rows;
};

/// The tracks, with what is in the way of a wire of each width, and the cells that wires compete for.
///
/// Grow every wire by its layer's spacing, to the right and upwards. Two wires then overlap just when they
/// are too close along both axes. Cells are points chosen so that any two such wires on the lattice share
/// one. So spacing is a plain capacity of 1 on each cell, whatever the widths and however uneven the tracks.
class TrackLattice {
 public:
  /// The cells under one shape, at each column and each row of the lattice.
  struct CellsUnder {
    std::vector<LineRange> columns, rows;
  };
  /// Of a via's pad.
  struct PadBlockages {
    std::vector<int> owners;  ///< by row, then column; see `Owners`
    CellsUnder cells;
  };
  /// The blockage map of one layer, for one class of width.
  struct TrackBlockages {
    std::vector<Owners> owners;      ///< by row, then column
    CellsUnder cells;                ///< of a wire
    std::vector<PadBlockages> pads;  ///< by `PadKind`; none without a process
  };

  /// `usable` says for each layer whether it may carry wire.
  TrackLattice(const Layout& layout, Tracks tracks, const std::vector<NetOrPair>& units,
               const std::vector<NetRect>& metal, const std::vector<bool>& usable);

  const Lines& xs() const { return tracks_.xs; }
  const Lines& ys() const { return tracks_.ys; }
  Coord coarseness() const { return tracks_.coarseness; }
  int columns() const { return static_cast<int>(tracks_.xs.size()); }
  int rows() const { return static_cast<int>(tracks_.ys.size()); }
  int layers() const { return static_cast<int>(cells_.size()); }
  std::uint32_t nodeCount() const { return static_cast<std::uint32_t>(layers()) * rows() * columns(); }

  Point pointOf(TrackNode site) const { return {tracks_.xs[site.x], tracks_.ys[site.y]}; }
  /// The point must be on a column and a row.
  TrackNode siteAt(Point at, int layer) const {
    return {linesWithin(xs(), at.x, at.x).begin, linesWithin(ys(), at.y, at.y).begin, layer};
  }
  std::uint32_t nodeOf(TrackNode site) const { return (site.z * rows() + site.y) * columns() + site.x; }
  TrackNode siteOf(std::uint32_t node) const {
    const int row = static_cast<int>(node) / columns();
    return {static_cast<int>(node) % columns(), row % rows(), row / rows()};
  }
  StepId idOf(TrackStep step) const {
    return StepId{nodeOf(step.from) << 2 | static_cast<std::uint32_t>(step.way)};
  }
  static std::uint32_t nodeBefore(StepId id) { return idx(id) >> 2; }
  static Way wayOf(StepId id) { return static_cast<Way>(idx(id) & 3); }
  TrackStep stepOf(StepId id) const { return {siteOf(nodeBefore(id)), wayOf(id)}; }

  /// One for each layer, for a unit of this width.
  const std::vector<TrackBlockages>& blockagesFor(Coord width) const;

  std::uint32_t cellCount() const { return cellCount_; }
  /// Calls visit(first, end) with the numbers of the box's cells in each of its rows.
  template <typename Visit>
  void forEachRowOfCells(int layer, const CellBox& box, Visit visit) const {
    const Cells& cells = cells_[layer];
    for (int row = box.rows.begin; row < box.rows.end; ++row) {
      const std::uint32_t first = cells.first + row * static_cast<std::uint32_t>(cells.xs.size());
      visit(first + box.columns.begin, first + box.columns.end);
    }
  }
  template <typename Visit>
  void forEachCell(int layer, const CellBox& box, Visit visit) const {
    forEachRowOfCells(
        layer, box,
        [&](std::uint32_t first, std::uint32_t end) {
          for (std::uint32_t cell = first; cell < end; ++cell) visit(ResourceId{cell});
        });
  }
  /// About the cells that a wire would take, which need not be on the lattice.
  CellBox cellsUnder(const Rect& wire, Coord spacing) const;
  /// A cell's layer, and its place as a box of no size.
  Rect placeOf(ResourceId cell) const;

 private:
  struct Cells {
    Lines xs;
    Lines ys;
    std::uint32_t first = 0;
  };

  void addLayer(const Layout& layout, int layer, bool usable);
  PadBlockages padBlockages(const Layout& layout, int layer, Point size,
                            const std::vector<NetRect>& metal) const;
  CellsUnder cellsOfShape(int layer, Point size, Coord spacing) const;
  void blockAround(const NetRect& item, Coord width, Coord spacing, TrackBlockages& map) const;

  Tracks tracks_;
  Coord grid_;
  std::vector<Coord> classWidths_;  // rising; a unit takes the first that is wide enough
  std::vector<std::vector<TrackBlockages>> blockages_;
  std::vector<Cells> cells_;
  std::uint32_t cellCount_ = 0;
};

}  // namespace tollway::layout
