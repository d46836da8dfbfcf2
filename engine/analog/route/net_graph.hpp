#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/analog/data/costs.hpp"
#include "engine/analog/route/lattice_mirror.hpp"

namespace tollway::layout {

/// Which of a node's steps on its own layer a tree has. A node with both kinds pays for one corner, unless it
/// lies inside a pin.
constexpr std::uint8_t xAxis = 1;
constexpr std::uint8_t yAxis = 2;

/// A node of a tree.
struct Joint {
  std::uint32_t node = 0;
  int terminal = -1;
  std::uint8_t axes = 0;
  std::uint8_t degree = 0;
  std::array<int, 6> steps{};  ///< positions in the tree's list
};

/// What using a terminal's node adds to a tree. It is nothing for a node inside the pin.
struct Stub {
  Cost cost = 0;
  std::uint8_t axes = 0;  ///< of its last wire, which can make a corner with the tree's
};

struct TreeCost {
  Cost wire = 0;  ///< with the corners
  Cost via = 0;
};

/// The lattice as one unit sees it: where it may go, what that costs and which cells it takes. For a mirrored
/// pair each answer covers the image too. A terminal's node needs no metal but the pin's own.
class NetGraph {
 public:
  /// All four must outlive this.
  NetGraph(const Layout& layout, const TrackLattice& lattice, const CostModel& costs, const NetOrPair& unit);

  const TrackLattice& lattice() const { return *lattice_; }
  const NetOrPair& unit() const { return *unit_; }

  /// The nodes of each terminal that has any. For a unit that must reach the axis, the nodes on that come
  /// last. Unlike a pin's they are not joined to each other, and `terminalAt` does not know them.
  const std::vector<std::vector<TrackNode>>& terminals() const { return terminals_; }
  int unreachableTerminals() const { return unit_->piecesToJoin() - static_cast<int>(terminals_.size()); }
  bool isAxis(int terminal) const { return terminal == axisTerminal_; }
  bool onAxis(TrackNode site) const { return mirror_ && mirror_->lineOf(site) == mirror_->axisLine(); }
  /// -1 for any other node.
  int terminalAt(std::uint32_t node) const;
  /// Null where the node is not a terminal's.
  const Access* accessAt(std::uint32_t node) const;
  bool hasStubs(int terminal) const { return stubbed_[terminal]; }
  /// The node must be a terminal's.
  Stub stubAt(std::uint32_t node) const;
  /// Around the terminals' nodes.
  const Box& bounds() const { return bounds_; }

  bool padFits(TrackNode site) const {
    return Owners::admits(ownersAt(site).pad, unit_->net) && (!mirror_ || imageFits(site, site));
  }
  /// For a step east or north.
  bool wireFits(TrackStep step) const {
    const Owners& owners = ownersAt(step.from);
    return Owners::admits(step.way == Way::east ? owners.east : owners.north, unit_->net) &&
           (!mirror_ || imageFits(step.from, step.to()));
  }
  /// Whether a via takes more room than a wire: that of its pads.
  bool viasHavePads() const { return !blockages_->front().pads.empty(); }
  /// If so, whether those of the via up from this node are clear.
  bool viaFits(TrackNode below) const;
  /// Outside a pin, room is kept for the minimum area.
  PadKind padKindAt(TrackNode site, bool viaGoesUp) const;
  /// Whether this is a pin with no room round it for the pad of a wide net's array. It then gets the
  /// narrowest via.
  bool needsNarrowVia(TrackNode site, bool viaGoesUp) const;
  template <typename Visit>
  void forEachCellOfPad(TrackNode site, bool viaGoesUp, Visit visit) const {
    for (int side = 0; side < sides(); ++side)
      lattice_->forEachCell(site.z, padCells(site, viaGoesUp, side), visit);
  }

  /// Summed over a pair.
  const CostModel::RateRange& range(int layer) const { return ranges_[layer]; }
  Cost stepCost(TrackStep step) const {
    return ranges_[step.from.z].uniform ? leastCost(step) : modelledCost(step);
  }
  Cost leastCost(TrackStep step) const {
    const CostModel::RateRange& range = ranges_[step.from.z];
    const Point length = lattice_->pointOf(step.to()) - lattice_->pointOf(step.from);
    return step.way == Way::up ? range.via : length.x * range.horizontal + length.y * range.vertical;
  }
  Cost cornerCost(TrackNode site) const {
    return ranges_[site.z].uniform ? ranges_[site.z].corner : modelledCorner(site);
  }

  /// The cells under a wire between two nodes of a column or a row, which may be the same node.
  template <typename Visit>
  void forEachCell(TrackNode a, TrackNode b, Visit visit) const {
    for (int side = 0; side < sides(); ++side) lattice_->forEachCell(a.z, sweep(a, b, side), visit);
  }
  /// The same, less those under `from` alone.
  template <typename Visit>
  void forEachNewCell(TrackNode from, TrackNode to, Visit visit) const {
    for (int side = 0; side < sides(); ++side) {
      const CellBox before = cellsAt(from, side);
      CellBox added = sweep(from, to, side);
      const LineRange& old = from.y == to.y ? before.columns : before.rows;
      LineRange& span = from.y == to.y ? added.columns : added.rows;
      span = span.end > old.end ? LineRange{old.end, span.end} : LineRange{span.begin, old.begin};
      lattice_->forEachCell(from.z, added, visit);
    }
  }
  /// Calls visit(first, end) for ranges of numbers that hold every cell of a tree, some of them more than
  /// once.
  template <typename Visit>
  void forEachRowOfCells(std::span<const StepId> steps, Visit visit) const {
    const auto wire = [&](TrackNode a, TrackNode b) {
      for (int side = 0; side < sides(); ++side) lattice_->forEachRowOfCells(a.z, sweep(a, b, side), visit);
    };
    std::optional<std::pair<TrackNode, TrackNode>> row;  // steps east that follow each other
    for (const StepId id : steps) {
      const TrackStep step = lattice_->stepOf(id);
      if (step.way == Way::north) {
        wire(step.from, step.to());
      } else if (step.way == Way::up && viasHavePads()) {
        for (const TrackNode end : {step.from, step.to()})
          for (int side = 0; side < sides(); ++side)
            lattice_->forEachRowOfCells(end.z, padCells(end, end == step.from, side), visit);
      } else if (step.way == Way::up) {
        for (const TrackNode end : {step.from, step.to()})
          if (terminalAt(lattice_->nodeOf(end)) < 0) wire(end, end);
      } else if (row && row->second == step.from) {
        row->second = step.to();
      } else {
        if (row) wire(row->first, row->second);
        row = {step.from, step.to()};
      }
    }
    if (row) wire(row->first, row->second);
  }
  template <typename Visit>
  void forEachCell(std::span<const StepId> steps, Visit visit) const {
    forEachRowOfCells(
        steps,
        [&](std::uint32_t first, std::uint32_t end) {
          for (std::uint32_t cell = first; cell < end; ++cell) visit(ResourceId{cell});
        });
  }

  /// In the order of their nodes.
  std::vector<Joint> jointsOf(std::span<const StepId> steps) const;
  TreeCost costOf(std::span<const StepId> steps) const;

 private:
  struct Port {
    std::uint32_t node;
    int terminal;
    const Access* access;
  };

  int sides() const { return mirror_ ? 2 : 1; }
  const Owners& ownersAt(TrackNode site) const {
    return (*blockages_)[site.z].owners[site.y * lattice_->columns() + site.x];
  }
  CellBox cellsAt(const TrackLattice::CellsUnder& shape, TrackNode site, int side) const {
    if (side == 0 || !mirror_) return {shape.columns[site.x], shape.rows[site.y]};
    const auto [low, high] = mirror_->imageOf(site, site);
    return {{shape.columns[low.x].begin, shape.columns[high.x].end},
            {shape.rows[low.y].begin, shape.rows[high.y].end}};
  }
  CellBox cellsAt(TrackNode site, int side) const { return cellsAt((*blockages_)[site.z].cells, site, side); }
  const TrackLattice::PadBlockages& padAt(TrackNode site, bool viaGoesUp) const {
    const auto& maps = needsNarrowVia(site, viaGoesUp) ? lattice_->blockagesFor(0) : *blockages_;
    return maps[site.z].pads[padKindAt(site, viaGoesUp).index()];
  }
  bool padIsClear(const TrackLattice::PadBlockages& pad, TrackNode site) const;
  CellBox padCells(TrackNode site, bool viaGoesUp, int side) const {
    return cellsAt(padAt(site, viaGoesUp).cells, site, side);
  }
  CellBox sweep(TrackNode a, TrackNode b, int side) const {
    const auto hull = [](LineRange p, LineRange q) {
      return LineRange{std::min(p.begin, q.begin), std::max(p.end, q.end)};
    };
    const CellBox first = cellsAt(a, side);
    const CellBox last = cellsAt(b, side);
    return {hull(first.columns, last.columns), hull(first.rows, last.rows)};
  }

  void findPorts();
  void findAxis();
  const Port* portAt(std::uint32_t node) const;
  bool imageFits(TrackNode low, TrackNode high) const;
  Cost modelledCost(TrackStep step) const;
  Cost modelledCorner(TrackNode site) const;

  const Layout* layout_;
  const TrackLattice* lattice_;
  const CostModel* costs_;
  const NetOrPair* unit_;
  const std::vector<TrackLattice::TrackBlockages>* blockages_;
  std::vector<CostModel::RateRange> ranges_;
  std::vector<std::vector<TrackNode>> terminals_;
  std::vector<bool> stubbed_;  // by terminal
  std::vector<bool> hasArea_;  // by terminal: it meets its layer's minimum
  std::vector<Port> ports_;    // by node
  Box bounds_;
  std::optional<LatticeMirror> mirror_;
  int axisTerminal_ = -1;
};

}  // namespace tollway::layout
