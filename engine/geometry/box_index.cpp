#include "engine/geometry/box_index.hpp"

namespace tollway::geo {

BoxIndex::BoxIndex(const Box& bounds, std::size_t expectedCount) {
  if (!bounds.empty()) {
    origin_ = bounds.low;
    const auto cellsAlong = [&](Coord extent) { return (extent >> shift_) + 1; };
    while (Wide{cellsAlong(bounds.width())} * cellsAlong(bounds.height()) > Wide{expectedCount} + 1) ++shift_;
    columns_ = static_cast<int>(cellsAlong(bounds.width()));
    rows_ = static_cast<int>(cellsAlong(bounds.height()));
  }
  cells_.resize(cell(0, rows_));
}

void BoxIndex::insert(int id, const Box& box) {
  const int firstColumn = column(box.low.x);
  const int firstRow = row(box.low.y);
  for (int y = firstRow; y <= row(box.high.y); ++y) {
    for (int x = firstColumn; x <= column(box.high.x); ++x) {
      std::vector<BoxEntry>& entries = cells_[cell(x, y)];
      if (entries.size() == entries.capacity()) entries.reserve(std::max<std::size_t>(6, 3 * entries.size()));
      entries.push_back({box, id, x == firstColumn, y == firstRow});
    }
  }
}

void BoxIndex::erase(int id, const Box& box) {
  for (int y = row(box.low.y); y <= row(box.high.y); ++y)
    for (int x = column(box.low.x); x <= column(box.high.x); ++x)
      std::erase_if(
          cells_[cell(x, y)], [&](const BoxEntry& entry) { return entry.id == id; });
}

}  // namespace tollway::geo
