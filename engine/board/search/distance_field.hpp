#pragma once

#include <span>
#include <vector>

#include "engine/board/grid/cell_map.hpp"
#include "engine/board/grid/tree.hpp"

namespace tollway::pcb {

/// A*'s estimate where the straight line is a poor one: the cost of reaching the targets from each block of
/// two by two nodes, with vias and tolls. Vectorised sweeps find it for a whole window in the time that A*
/// takes to expand a sixtieth of it.
///
/// The nodes of a block are all neighbours, so blocks are joined where their nodes are. Corners are left out,
/// and lengths count a little more than they cost, which keeps A* from trying every way that is as good.
class DistanceField {
 public:
  static constexpr int unreached = INT32_MAX;

  explicit DistanceField(const BlockageMap& blockages) : blockages_(blockages) {}

  struct Query {
    const BoardCostModel& costModel;
    const CongestionCost& congestion;
    Window window;
    GridLayerMask layers;
    std::span<const Seed> sources;
    std::span<const Seed> targets;
    Cost bound = infiniteCost;           ///< only a cheaper path is wanted
    const Corridor* corridor = nullptr;  ///< if set, the only cells to use
  };
  /// Returns whether a source was reached. Places that are much further than the nearest source may not be.
  bool measure(const Query& query);

  bool covers(GridSite site) const { return window_.contains(site) && (layerMask_ >> site.layer & 1) != 0; }
  int at(GridSite site) const {
    if (!covers(site)) return unreached;
    const Distance distance = distances_[indexOf(site)];
    return distance >= limit_ ? unreached : distance << shift_;
  }

 private:
  using Distance = std::uint16_t;
  /// The vectors of a row from `first` up to `end`.
  struct VectorRun {
    int first = INT16_MAX;
    int end = 0;

    bool empty() const { return first >= end; }
    void include(int vector) { include({vector, vector + 1}); }
    void include(VectorRun other) { *this = {std::min(first, other.first), std::max(end, other.end)}; }
  };
  /// The cheapest via in each block, of those that join the same layers.
  struct ViaSpan {
    int top;
    int bottom;
  };
  class Kernel;

  std::size_t rowStart(int layer, int row) const {
    return (static_cast<std::size_t>(row + 1) * layers_ + layer) * stride_ + padding;
  }
  std::size_t indexOf(GridSite site) const {
    return rowStart(sheets_[site.layer], (site.y - window_.top) >> 1) + ((site.x - window_.left) >> 1);
  }
  bool measurePortably(const Query& query);
  bool measureWithAvx2(const Query& query);

  static constexpr int padding = 8;

  const BlockageMap& blockages_;
  Window window_;
  GridLayerMask layerMask_ = 0;
  std::array<int, maxCopperLayers + 1> sheets_{};  // by grid layer: its place among the layers that are kept
  int layers_ = 0;
  int rows_ = 0;
  int stride_ = 0;
  int shift_ = 0;  // distances count this many bits coarser than costs
  Distance limit_ = 0;
  std::vector<Distance> distances_;
  std::vector<Distance> east_, south_, southEast_, southWest_;  // what it costs to go to that neighbour
  std::vector<ViaSpan> viaSpans_;
  std::vector<Distance> vias_;  // by row, span and block
  std::vector<Distance> scratch_;
  std::array<std::vector<VectorRun>, 2>
      pending_;                     // by row and layer: changes that the row below, or above, lacks
  std::vector<VectorRun> changed_;  // by layer, in the row at hand
};

}  // namespace tollway::pcb
