#pragma once

#include <array>
#include <vector>

#include "engine/chip/route/plane_tree.hpp"
#include "engine/model/tolls.hpp"

namespace tollway {

/// Puts a tree in the plane on layers, for the least vias and tolls, by dynamic programming from its leaves.
class LayerAssigner {
 public:
  LayerAssigner(const Grid& grid, PlaneTree& tree);

  /// The tree has been walked, and the net has no load in the ledger.
  void assign(const Tolls& tolls, Amount width);

 private:
  /// The costs of the paths that hang from a vertex, by layer.
  struct Children {
    std::array<std::uint32_t, 4> firsts;
    std::array<const Cost*, 4> costs;
    int count = 0;
  };

  Children childrenAmong(std::uint32_t firstPath, std::uint32_t endPath) const;
  LayerSpan pinSpan(std::uint32_t at) const {
    return tree_.pinSpan(tree_.vertices()[at].x, tree_.vertices()[at].y);
  }
  std::uint32_t stepOf(PlaneEdge edge, int layer) const {
    return static_cast<std::uint32_t>(edge.axis) * nodes_ + layer * plane_ + edge.y * columns_ + edge.x;
  }

  void pricePath(std::uint32_t index);
  /// Calls visit(span, cost with the children) for each stack that covers `needed` and could be the best.
  template <class Visit>
  void forEachStack(const Children& children, LayerSpan needed, Visit visit) const;
  void addTolls(std::uint32_t at, const Cost* below);
  void layJunction(const Children& children, LayerSpan needed);
  void layPath(std::uint32_t index);

  const Grid& grid_;
  PlaneTree& tree_;
  int layers_;
  std::uint32_t columns_, plane_, nodes_;
  std::array<std::vector<int>, 2> layersAlong_;

  const Tolls* tolls_ = nullptr;
  Cost via_ = 0;
  std::array<Tolls::Demand, limits::layers> demands_;
  std::vector<Cost> costs_;  // by vertex and layer: its subtree with the edge up on that layer
};

}  // namespace tollway
