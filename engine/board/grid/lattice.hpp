#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "engine/base/index_set.hpp"
#include "engine/base/zeroed.hpp"
#include "engine/board/data/wiring.hpp"

namespace tollway::pcb {

using GridNode = std::uint32_t;

/// Headings count eighths of a turn from +x towards +y, so odd ones are diagonal.
inline constexpr int headings = 8;
inline constexpr std::array<int, headings> headingX{1, 1, 0, -1, -1, -1, 0, 1};
inline constexpr std::array<int, headings> headingY{0, 1, 1, 1, 0, -1, -1, -1};

/// The heading of a move between neighbouring nodes.
constexpr int headingOf(int dx, int dy) {
  constexpr std::array<int, 9> table{5, 6, 7, 4, 0, 0, 3, 2, 1};
  return table[(dy + 1) * 3 + dx + 1];
}

/// Eighths of a turn between two headings: 0 to 4.
constexpr int turnBetween(int a, int b) { return std::min((a - b) & 7, (b - a) & 7); }

/// A layer of the routing grid. The grid leaves out the board layers that it does not need, so this is no
/// `LayerId`: `RoutingGrid::boardLayer` converts.
using GridLayer = TaggedIndex<struct GridLayerTag>;
/// Bit i stands for grid layer i.
using GridLayerMask = std::uint32_t;

/// A node, by its column, row and grid layer.
struct GridSite {
  std::int16_t x = 0;
  std::int16_t y = 0;
  std::uint8_t layer = 0;

  static constexpr GridSite at(int x, int y, GridLayer layer) {
    return {static_cast<std::int16_t>(x), static_cast<std::int16_t>(y), static_cast<std::uint8_t>(layer)};
  }
  constexpr GridSite moved(int heading, int by = 1) const {
    return at(x + by * headingX[heading], y + by * headingY[heading], layer);
  }
  friend constexpr bool operator==(const GridSite&, const GridSite&) = default;
};

/// Columns and rows, both ends included. The default one is empty.
struct Window {
  int left = INT16_MAX;
  int top = INT16_MAX;
  int right = -1;
  int bottom = -1;

  void include(GridSite site) { include(Window{site.x, site.y, site.x, site.y}); }
  void include(const Window& other) {
    left = std::min(left, other.left);
    top = std::min(top, other.top);
    right = std::max(right, other.right);
    bottom = std::max(bottom, other.bottom);
  }
  bool contains(GridSite s) const { return left <= s.x && s.x <= right && top <= s.y && s.y <= bottom; }
  bool meets(const Window& o) const {
    return left <= o.right && o.left <= right && top <= o.bottom && o.top <= bottom;
  }
  friend bool operator==(const Window&, const Window&) = default;
};

/// A square grid on each layer, whose nodes can be nudged by up to half a pitch. Nudging puts a line of
/// nodes on a pad's axis or down the middle of a gap, so the pitch need not suit any part's.
class BoardLattice {
 public:
  static constexpr int maxLines = 32'000;

  /// Covers `area`, with a rim of nodes around it that no route may use.
  BoardLattice(const Box& area, Coord pitch, int layers);

  Coord pitch() const { return pitch_; }
  int columns() const { return columns_; }
  int rows() const { return rows_; }
  int layers() const { return layers_; }
  IndexRange<GridLayer> layerIds() const { return {layers_}; }
  GridNode cells() const { return cells_; }
  GridNode nodes() const { return cells_ * layers_; }
  Window whole() const { return {0, 0, columns_ - 1, rows_ - 1}; }
  Window grown(const Window& window, int by) const;
  bool interior(GridSite s) const { return s.x > 0 && s.y > 0 && s.x < columns_ - 1 && s.y < rows_ - 1; }

  GridNode cell(GridSite site) const { return site.y * columns_ + site.x; }
  GridNode node(GridSite site) const { return site.layer * cells_ + cell(site); }
  GridSite site(GridNode node) const {
    const GridNode inLayer = node % cells_;
    return GridSite::at(inLayer % columns_, inLayer / columns_, node / cells_);
  }
  /// The interior site whose unnudged position is nearest.
  GridSite nearest(Point p, GridLayer layer) const;

  Point unnudged(GridSite site) const { return {origin_.x + site.x * pitch_, origin_.y + site.y * pitch_}; }
  Point position(GridSite site) const {
    if (!nudged(site)) return unnudged(site);
    const Nudge& nudge = nudges_[nudgeOf_[node(site)]];
    return unnudged(site) + Point{nudge.x, nudge.y};
  }
  bool nudged(GridSite site) const { return nudged_.contains(node(site)); }
  const IndexSet& nudgedNodes() const { return nudged_; }
  /// In pitches, where whole numbers are the unnudged lines.
  double columnAt(Coord x) const { return geo::real(x - origin_.x) * perPitch_; }
  double rowAt(Coord y) const { return geo::real(y - origin_.y) * perPitch_; }
  /// The first interior line beyond a place, and the last of `count` that is not beyond it.
  static int firstFrom(double line) { return line < 1 ? 1 : static_cast<int>(std::min(line, 1e6)) + 1; }
  static int lastUpTo(double line, int count) { return static_cast<int>(std::clamp(line, 0.0, count - 2.0)); }

  /// Moves the nodes nearest to segment ab onto it. A node that was aligned earlier stays.
  void alignToLine(Point a, Point b, GridLayer layer);
  /// Moves the nearest node to `p`, on the same terms.
  void alignToPoint(Point p, GridLayer layer);

  /// Calls `visit(site)` for the interior sites that may lie within `reach` of segment ab, and a few more.
  template <typename Visit>
  void forEachNear(Point a, Point b, Coord reach, GridLayer layer, Visit visit) const;
  /// The same sites, by `visit(row, first, last)`.
  template <typename Visit>
  void forEachRunNear(Point a, Point b, Coord reach, Visit visit) const;
  template <typename Visit>
  void forEachIn(const Box& box, GridLayer layer, Visit visit) const;
  /// Calls `visit(row, first, last)` for each run of unnudged positions inside the polygon.
  template <typename Visit>
  void forEachRun(const geo::Polygon& polygon, Visit visit) const;

 private:
  struct Nudge {
    std::int32_t x = 0;
    std::int32_t y = 0;
    bool holdsX = false;
    bool holdsY = false;
  };

  Nudge& nudgeAt(GridSite site);
  std::vector<std::vector<double>> crossings(const geo::Polygon& polygon) const;

  /// In pitches: the most that a nudge moves a node along an axis, and a little for rounding.
  static constexpr double play = 0.501;

  Point origin_;
  Coord pitch_;
  double perPitch_;
  int columns_;
  int rows_;
  int layers_;
  GridNode cells_;
  IndexSet nudged_;
  ZeroedVector<std::uint32_t> nudgeOf_;  // 0 for a node in its place
  std::vector<Nudge> nudges_;
};

template <typename Visit>
void BoardLattice::forEachNear(Point a, Point b, Coord reach, GridLayer layer, Visit visit) const {
  forEachRunNear(
      a, b, reach,
      [&](int y, int first, int last) {
        for (int x = first; x <= last; ++x) visit(GridSite::at(x, y, layer));
      });
}

template <typename Visit>
void BoardLattice::forEachRunNear(Point a, Point b, Coord reach, Visit visit) const {
  if (a.y > b.y) std::swap(a, b);
  const double radius = geo::real(reach) * perPitch_ + play;
  const double ax = columnAt(a.x);
  const double ay = rowAt(a.y);
  const double bx = columnAt(b.x);
  const double by = rowAt(b.y);
  const double slope = a.y == b.y ? 0 : (bx - ax) / (by - ay);
  const int lastRow = lastUpTo(by + radius, rows_);
  for (int y = firstFrom(ay - radius); y <= lastRow; ++y) {
    const double from = y - radius <= ay ? ax : ax + (y - radius - ay) * slope;
    const double to = y + radius >= by ? bx : ax + (y + radius - ay) * slope;
    visit(y, firstFrom(std::min(from, to) - radius), lastUpTo(std::max(from, to) + radius, columns_));
  }
}

template <typename Visit>
void BoardLattice::forEachIn(const Box& box, GridLayer layer, Visit visit) const {
  const int first = firstFrom(columnAt(box.low.x) - play);
  const int last = lastUpTo(columnAt(box.high.x) + play, columns_);
  const int lastRow = lastUpTo(rowAt(box.high.y) + play, rows_);
  for (int y = firstFrom(rowAt(box.low.y) - play); y <= lastRow; ++y)
    for (int x = first; x <= last; ++x) visit(GridSite::at(x, y, layer));
}

template <typename Visit>
void BoardLattice::forEachRun(const geo::Polygon& polygon, Visit visit) const {
  const std::vector<std::vector<double>> byRow = crossings(polygon);
  for (int y = 1; y < rows_ - 1; ++y) {
    for (std::size_t i = 0; i + 1 < byRow[y].size(); i += 2) {
      const int first = firstFrom(byRow[y][i]);
      const int last = lastUpTo(byRow[y][i + 1], columns_);
      if (first <= last) visit(y, first, last);
    }
  }
}

}  // namespace tollway::pcb
