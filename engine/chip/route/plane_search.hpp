#pragma once

#include <span>
#include <vector>

#include "engine/chip/route/line_sweep.hpp"
#include "engine/chip/route/plane_tree.hpp"
#include "engine/model/tolls.hpp"

namespace tollway {

/// Exchanges the key paths of a `PlaneTree` by line sweeps, each in a window round the old path.
class PlaneSearch {
 public:
  PlaneSearch(const Grid& grid, PlaneTree& tree, Vectors vectors);

  /// Whether sweeps can minimise these weights on this grid: one layer, or layers that run along x and y by
  /// turns.
  bool suits(const Weights& weights) const;

  /// Starts on the net that the tree now holds, whose load is in the ledger.
  void begin(const Tolls& tolls, Amount width, int margin);
  /// Tries each key path that the scope allows once. Returns whether the tree became cheaper.
  bool improve(Scope scope);

  /// Labels swept, scaled to the nodes that A* expands in the same time.
  std::int64_t work() const { return swept_ / sweptPerNode; }

 private:
  static constexpr std::int64_t sweptPerNode = 64;

  /// A tile where a path may end.
  struct EndTile {
    std::int16_t x, y;

    bool operator==(const EndTile&) const = default;
  };

  /// `z` is a layer of the sweep. A grid of one layer is swept as two, with no via cost between them.
  int zOf(PlaneEdge edge) const { return layered_ ? edge.layer : static_cast<int>(edge.axis); }
  int layerOf(int z) const { return layered_ ? z : 0; }
  int zCount() const { return static_cast<int>(firstEdges_.size()); }
  ResourceId resourceOf(PlaneEdge edge) const {
    return ResourceId{firstEdges_[zOf(edge)] + edge.y * grid_.columns + edge.x};
  }
  int viasOf(std::span<const PlaneEdge> path, EndTile from, EndTile to) const;

  bool inScope(const PlaneTree::PathRange& path, Scope scope);
  bool exchange(const PlaneTree::PathRange& path);
  void placeWindow(const SearchBox& box, int margin);
  void findEnds(const PlaneTree::PathRange& path);
  void scaleCosts(int shift);
  void sweepWindow(int vias, int shift);
  /// Returns the sweep layer on which the cheapest target is reached, or -1 if none beats the bound.
  int cheapestTarget(EndTile& to);
  EndTile trace(EndTile& to, int z);

  const Grid& grid_;
  PlaneTree& tree_;
  LineSweep sweep_;
  bool layered_, alternates_ = true;
  std::vector<std::uint32_t> firstEdges_;  // by sweep layer
  Cost viaCost_;

  const Tolls* tolls_ = nullptr;
  std::vector<Tolls::Demand> demands_;  // by sweep layer
  int margin_ = 0, shift_ = -1;
  LineSweep::SweepWindow problem_;
  std::vector<PlaneEdge> old_, new_;
  std::vector<Cost> oldTolls_;
  Cost oldToll_ = 0;
  std::vector<EndTile> ends_;
  std::span<const EndTile> sources_, targets_;
  std::int64_t swept_ = 0;
  std::size_t listed_ = 0;  // tiles that `findEnds` has gone through for this net
};

}  // namespace tollway
