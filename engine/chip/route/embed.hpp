#pragma once

#include <array>
#include <span>
#include <tuple>
#include <vector>

#include "engine/chip/route/plane_tree.hpp"
#include "engine/model/tolls.hpp"
#include "engine/search/rectilinear.hpp"

namespace tollway {

/// Lays a net's shortest Steiner tree on the grid, with an L for each edge.
class Embedder {
 public:
  explicit Embedder(const Grid& grid)
      : grid_(grid), layerFor_{grid.lowestLayer(Axis::X), grid.lowestLayer(Axis::Y)} {}

  /// Draws the Ls, which are chosen together: for the least tolls and vias, and then for the emptiest edges.
  void embed(const Tolls& tolls, Amount width, std::span<const Tile> pins, int passes, std::uint64_t salt,
             PlaneTree& tree);

 private:
  /// The directions that meet at a point: bit 0 is x, bit 1 is y. Both at once take a via.
  using Directions = int;
  struct Corner {
    Cost cost;
    Directions atChild, atParent;
  };
  struct SteinerPoint {
    std::array<Cost, 4> cost;       // of its subtree, by the directions allowed here
    std::array<Corner, 2> corners;  // the two Ls to the parent: x first, y first
    Directions chosen;
  };

  void priceCorners(const Tolls& tolls, Amount width, int point, std::uint64_t salt);
  /// The best (cost, corner, directions at the child) for an edge whose parent allows `atParent`.
  std::tuple<Cost, int, Directions> bestEdge(int point, Directions atParent) const;

  const Grid& grid_;
  std::array<int, 2> layerFor_;  // the lowest layer for each direction
  RectilinearSteiner steiner_;
  std::vector<PlanePoint> terminals_;
  std::vector<SteinerPoint> points_;
};

}  // namespace tollway
