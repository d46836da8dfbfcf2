#include "engine/board/grid/lattice.hpp"

namespace tollway::pcb {

BoardLattice::BoardLattice(const Box& area, Coord pitch, int layers)
    : origin_(area.low - Point{pitch, pitch}),
      pitch_(pitch),
      perPitch_(1 / geo::real(pitch)),
      columns_(static_cast<int>(area.width() / pitch) + 4),
      rows_(static_cast<int>(area.height() / pitch) + 4),
      layers_(layers),
      cells_(columns_ * rows_),
      nudged_(nodes()),
      nudgeOf_(nodes()),
      nudges_(1) {}

Window BoardLattice::grown(const Window& window, int by) const {
  return {std::max(window.left - by, 0), std::max(window.top - by, 0),
          std::min(window.right + by, columns_ - 1), std::min(window.bottom + by, rows_ - 1)};
}

GridSite BoardLattice::nearest(Point p, GridLayer layer) const {
  return GridSite::at(std::max(1, lastUpTo(columnAt(p.x) + 0.5, columns_)),
                      std::max(1, lastUpTo(rowAt(p.y) + 0.5, rows_)), layer);
}

BoardLattice::Nudge& BoardLattice::nudgeAt(GridSite site) {
  std::uint32_t& index = nudgeOf_[node(site)];
  if (index == 0) {
    index = static_cast<std::uint32_t>(nudges_.size());
    nudges_.emplace_back();
    nudged_.insert(node(site));
  }
  return nudges_[index];
}

void BoardLattice::alignToLine(Point a, Point b, GridLayer layer) {
  if (a == b) return;
  const Point along = b - a;
  const bool flat = std::abs(along.x) >= std::abs(along.y);
  const bool slanted = along.x != 0 && along.y != 0;
  const GridSite from = nearest(a, layer);
  const GridSite to = nearest(b, layer);
  const int first = flat ? std::min(from.x, to.x) : std::min(from.y, to.y);
  const int last = flat ? std::max(from.x, to.x) : std::max(from.y, to.y);
  for (int line = first; line <= last; ++line) {
    Point on = unnudged(GridSite::at(line, line, layer));
    if (flat)
      on.y = a.y + geo::nearest(geo::real(on.x - a.x) * geo::real(along.y) / geo::real(along.x));
    else
      on.x = a.x + geo::nearest(geo::real(on.y - a.y) * geo::real(along.x) / geo::real(along.y));
    const GridSite site = nearest(on, layer);
    const Point shift = on - unnudged(site);
    if (2 * std::max(std::abs(shift.x), std::abs(shift.y)) > pitch_) continue;  // beyond the rim
    Nudge& nudge = nudgeAt(site);
    if (slanted) {
      if (!nudge.holdsX && !nudge.holdsY) alignToPoint(on, layer);
    } else if (flat && !nudge.holdsY) {
      nudge.y = static_cast<std::int32_t>(shift.y);
      nudge.holdsY = true;
    } else if (!flat && !nudge.holdsX) {
      nudge.x = static_cast<std::int32_t>(shift.x);
      nudge.holdsX = true;
    }
  }
}

void BoardLattice::alignToPoint(Point p, GridLayer layer) {
  const GridSite site = nearest(p, layer);
  const Point shift = p - unnudged(site);
  if (2 * std::max(std::abs(shift.x), std::abs(shift.y)) > pitch_) return;
  Nudge& nudge = nudgeAt(site);
  if (!nudge.holdsX) nudge.x = static_cast<std::int32_t>(shift.x);
  if (!nudge.holdsY) nudge.y = static_cast<std::int32_t>(shift.y);
  nudge.holdsX = nudge.holdsY = true;
}

std::vector<std::vector<double>> BoardLattice::crossings(const geo::Polygon& polygon) const {
  std::vector<std::vector<double>> byRow(rows_);
  polygon.forEachSide([&](Point a, Point b) {
    if (a.y > b.y) std::swap(a, b);
    const int last = lastUpTo(rowAt(b.y) + 1, rows_);
    for (int y = firstFrom(rowAt(a.y) - 2); y <= last; ++y) {
      const Coord height = origin_.y + y * pitch_;
      if (height < a.y || height >= b.y) continue;
      const double share = geo::real(height - a.y) / geo::real(b.y - a.y);
      byRow[y].push_back(columnAt(a.x) + share * (columnAt(b.x) - columnAt(a.x)));
    }
  });
  for (std::vector<double>& row : byRow) std::ranges::sort(row);
  return byRow;
}

}  // namespace tollway::pcb
