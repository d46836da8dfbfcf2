#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "engine/chip/route/grid.hpp"
#include "engine/search/tree.hpp"

namespace tollway {

/// The edge from a tile to the next one along x or y, on a layer.
struct PlaneEdge {
  std::int16_t x, y;
  Axis axis;
  std::uint8_t layer;
};

/// The layers from `low` to `high`, which one tile's vias join.
struct LayerSpan {
  int low, high;

  int distanceTo(int layer) const { return std::max({0, low - layer, layer - high}); }
};

/// One net's wire seen from above, drawn on a map of the tiles round it. Edges are drawn and erased in any
/// order, and `walk` then lists them as a tree. Vias follow from the layers that meet in a tile.
class PlaneTree {
 public:
  /// A tile of the tree. They are listed in preorder from the first pin, so a subtree is a range.
  struct TileVertex {
    std::int16_t x, y;
    PlaneEdge up;  ///< to its parent
  };
  /// A key path: the vertices from `first` to `last`, each with its edge up. Parents come before children.
  struct PathRange {
    std::uint32_t first, last;
    std::uint32_t parent;    ///< the vertex that it hangs from
    std::uint32_t nextPath;  ///< the first path that is not below it
  };

  explicit PlaneTree(const Grid& grid) : grid_(grid) {}

  /// Starts on a net with the wire of `steps`, which may belong to another grid of the same tiles. The frame
  /// holds that wire and the pins, with a margin.
  void open(std::span<const Tile> pins, std::span<const StepId> steps, const StepDecoder& decode, int margin);
  const SearchBox& frame() const { return frame_; }

  void draw(PlaneEdge edge) {
    mark(edge);
    drawn_.push_back(edge);
  }
  void erase(PlaneEdge edge) {
    const auto axis = static_cast<unsigned>(edge.axis);
    const auto [from, to] = endsOf(edge);
    from->ways &= ~(forwards << 2 * axis), to->ways &= ~(backwards << 2 * axis);
    from->levels[2 * axis] = to->levels[2 * axis + 1] = Level{};
  }
  /// Moves the edge up from a vertex to another layer.
  void setLayer(std::uint32_t vertex, int layer) {
    vertices_[vertex].up.layer = static_cast<std::uint8_t>(layer);
    mark(vertices_[vertex].up);
  }
  /// Lists the tree. Cycles and loose ends are erased.
  void walk();

  std::span<const TileVertex> vertices() const { return {vertices_.data(), size_}; }
  const std::vector<PathRange>& paths() const { return paths_; }
  /// One past the last vertex below the path.
  std::uint32_t endOf(const PathRange& path) const {
    return path.nextPath < paths_.size() ? paths_[path.nextPath].first : size_;
  }

  /// The tree's wire, and then its vias.
  void copySteps(std::vector<StepId>& steps);

  bool holds(int x, int y) const { return (cells_[cellOf(x, y)].ways & (allWays | pin)) != 0; }
  /// Of the tile's pins. With none, `low` is above every layer and `high` below.
  LayerSpan pinSpan(int x, int y) const {
    const TileMarks& cell = cells_[cellOf(x, y)];
    return {static_cast<std::uint8_t>(layerOf(cell.lowestPin)), layerOf(cell.highestPin)};
  }
  /// Of the tile's pins and wire.
  LayerSpan span(int x, int y) const {
    LayerSpan span = pinSpan(x, y);
    for (const Level level : cells_[cellOf(x, y)].levels)
      span = {std::min<int>(span.low, static_cast<std::uint8_t>(layerOf(level))),
              std::max(span.high, layerOf(level))};
    return span;
  }
  /// True the first time that it is asked of a tile of the tree.
  bool firstVisit(int x, int y) {
    std::uint16_t& ways = cells_[cellOf(x, y)].ways;
    return (std::exchange(ways, ways | visited) & visited) == 0;
  }

 private:
  /// A layer plus one, so that zero is none.
  enum class Level : std::uint8_t {};
  struct TileMarks {
    std::uint16_t ways = 0;  // forwards and backwards along x, the same along y, and the two flags
    Level lowestPin{}, highestPin{};
    std::array<Level, 4> levels{};  // by way
  };
  static constexpr unsigned forwards = 1, backwards = 2, allWays = 15, pin = 16, visited = 32;

  static Level levelOf(int layer) { return static_cast<Level>(layer + 1); }
  static int layerOf(Level level) { return static_cast<int>(level) - 1; }
  std::uint32_t cellOf(int x, int y) const { return y * width_ + x - corner_; }
  std::pair<TileMarks*, TileMarks*> endsOf(PlaneEdge edge) {
    TileMarks* const from = &cells_[cellOf(edge.x, edge.y)];
    return {from, from + (edge.axis == Axis::X ? 1 : width_)};
  }
  void mark(PlaneEdge edge) {
    const auto axis = static_cast<unsigned>(edge.axis);
    const auto [from, to] = endsOf(edge);
    from->ways |= forwards << 2 * axis, to->ways |= backwards << 2 * axis;
    from->levels[2 * axis] = to->levels[2 * axis + 1] = levelOf(edge.layer);
  }
  void clear();
  /// False if it meets a cycle or a loose end.
  bool tryWalk();
  void untangle();

  /// A way out of a vertex that is yet to be walked.
  struct Branch {
    std::uint32_t from;
    unsigned way;         // one of its bits
    std::uint32_t above;  // the path that ends at that vertex
  };

  const Grid& grid_;
  SearchBox frame_;
  std::uint32_t width_ = 0, corner_ = 0;
  std::vector<TileMarks> cells_;
  std::vector<PlaneEdge> drawn_;  // every edge since `open`, erased or not
  std::vector<std::uint32_t> pins_;
  TileVertex root_{};
  std::vector<TileVertex> vertices_;
  std::uint32_t size_ = 0;
  std::vector<PathRange> paths_;
  std::vector<Branch> branches_;
  std::vector<std::uint32_t> above_;  // by path: the path that it hangs from
  std::vector<StepId> steps_;
  PreorderTree general_;
};

}  // namespace tollway
