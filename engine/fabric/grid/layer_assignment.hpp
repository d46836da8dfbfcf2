#pragma once

#include <span>
#include <vector>

#include "engine/fabric/grid/grid_view.hpp"
#include "engine/search/tree.hpp"

namespace tollway {

/// Puts a tree in the plane on layers, for the least vias and tolls, by dynamic programming from its leaves.
class LayerAssigner {
 public:
  /// Replaces `steps`, whose layers and vias are ignored, with a tree on the view's layers and pins.
  void assign(const GridView& view, std::vector<std::uint32_t>& steps);

 private:
  /// The layers that a tile's via stack spans.
  struct Span {
    int low, high;
  };

  void buildPlanarTree(const GridView& view, std::span<const std::uint32_t> steps);
  void priceSubtree(const GridView& view, std::uint32_t at);
  /// The cheapest stack at a vertex that covers `needed`, with the cost of its children.
  std::pair<Cost, Span> bestStack(const GridView& view, std::uint32_t at, Span needed) const;
  int bestLayer(std::uint32_t at, Span within) const;

  Tree tree_;
  std::vector<Tree::Link> links_;
  std::vector<std::uint32_t> pins_;
  std::vector<Span> spans_;  // by position: what the pins need, and later the step up as well
  std::vector<Cost> costs_;  // by position and layer: the subtree with its step up on that layer
  int layers_ = 0;
};

}  // namespace tollway
