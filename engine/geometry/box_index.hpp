#pragma once

#include <cstddef>
#include <vector>

#include "engine/geometry/point.hpp"

namespace tollway::geo {

/// Finds the boxes that meet a box. A uniform grid rather than a tree, because board items are of
/// like size and come and go often. Queries may run in parallel.
class BoxIndex {
 public:
  BoxIndex() : BoxIndex(Box{}, 1) {}
  /// Boxes outside `bounds` are still found, only more slowly.
  BoxIndex(const Box& bounds, std::size_t expectedCount);

  void insert(int id, const Box& box);
  /// `box` is the one that `id` was inserted with.
  void erase(int id, const Box& box);

  /// Calls `test(id)` once for each box that meets `box`, until one call returns true.
  template <typename Test>
  bool any(const Box& box, Test test) const {
    const int firstColumn = column(box.low.x);
    const int lastColumn = column(box.high.x);
    const int firstRow = row(box.low.y);
    const int lastRow = row(box.high.y);
    for (int y = firstRow; y <= lastRow; ++y) {
      for (int x = firstColumn; x <= lastColumn; ++x) {
        for (const BoxEntry& entry : cells_[cell(x, y)]) {
          // Only the first cell that the two boxes share reports the pair.
          if ((x == firstColumn || entry.firstColumn) && (y == firstRow || entry.firstRow) &&
              entry.box.meets(box) && test(entry.id))
            return true;
        }
      }
    }
    return false;
  }

  template <typename Visit>
  void forEach(const Box& box, Visit visit) const {
    any(
        box,
        [&](int id) {
          visit(id);
          return false;
        });
  }

 private:
  struct BoxEntry {
    Box box;
    int id;
    bool firstColumn;
    bool firstRow;
  };

  int column(Coord x) const {
    return static_cast<int>(std::clamp<Coord>((x - origin_.x) >> shift_, 0, columns_ - 1));
  }
  int row(Coord y) const {
    return static_cast<int>(std::clamp<Coord>((y - origin_.y) >> shift_, 0, rows_ - 1));
  }
  std::size_t cell(int x, int y) const { return static_cast<std::size_t>(y) * columns_ + x; }

  Point origin_;
  int shift_ = 0;
  int columns_ = 1;
  int rows_ = 1;
  std::vector<std::vector<BoxEntry>> cells_;
};

}  // namespace tollway::geo
