#include "engine/geometry/polygon_index.hpp"

namespace tollway::geo {
namespace {

/// Most sides of a pour are the tiny ones of arcs, and indexing them one by one would take longer than all
/// the questions.
constexpr int sidesPerLine = 12;
constexpr Coord longestLine = 2 * millimetre;

}  // namespace

PolygonIndex::PolygonIndex(std::span<const Polygon> polygons) {
  std::size_t corners = 0;
  for (const Polygon& polygon : polygons) {
    corners += polygon.outer.size() + 1;
    for (const Ring& hole : polygon.holes) corners += hole.size() + 1;
  }
  corners_.reserve(corners);
  for (const Polygon& polygon : polygons) {
    if (polygon.outer.empty()) continue;
    bounds_.include(boundsOf(polygon.outer));
    samples_.push_back(polygon.outer.front());
    addRing(polygon.outer);
    for (const Ring& hole : polygon.holes) addRing(hole);
  }
  index_ = BoxIndex(bounds_, lines_.size() / 2);
  for (int i = 0; i < std::ssize(lines_); ++i) {
    const auto [first, last] = lines_[i];
    index_.insert(i, boundsOf(std::span(corners_).subspan(first, last - first + 1)));
  }
}

void PolygonIndex::addRing(const Ring& ring) {
  if (ring.empty()) return;
  int first = static_cast<int>(corners_.size());
  corners_.insert(corners_.end(), ring.begin(), ring.end());
  corners_.push_back(ring.front());
  const int end = static_cast<int>(corners_.size()) - 1;
  while (first < end) {
    const Box near = Box{corners_[first], corners_[first]}.grown(longestLine);
    int last = first + 1;
    while (last < std::min(end, first + sidesPerLine) && near.contains(corners_[last + 1])) ++last;
    lines_.push_back({first, last});
    first = last;
  }
}

template <typename Test>
bool PolygonIndex::anySide(const Box& box, Test test) const {
  return index_.any(
      box,
      [&](int line) {
        for (int i = lines_[line][0]; i < lines_[line][1]; ++i)
          if (Box::around(corners_[i], corners_[i + 1]).meets(box) && test(corners_[i], corners_[i + 1]))
            return true;
        return false;
      });
}

bool PolygonIndex::contains(Point p) const {
  if (!bounds_.contains(p)) return false;
  const bool leftwards = p.x < bounds_.centre().x;
  const Point rayEnd{leftwards ? bounds_.low.x : bounds_.high.x, p.y};
  bool inside = false;
  const bool onEdge = anySide(Box::around(p, rayEnd), [&](Point a, Point b) {
    const Wide turn = cross(b - a, p - a);
    if ((a.y > p.y) != (b.y > p.y) && ((turn > 0) == (b.y > a.y)) != leftwards) inside = !inside;
    return turn == 0 && Box::around(a, b).contains(p);
  });
  return onEdge || inside;
}

bool PolygonIndex::nearBoundary(const Shape& shape, Coord gap) const {
  const Box near = boundsOf(shape).grown(std::max<Coord>(gap, 0));
  return near.meets(bounds_) && anySide(near, [&](Point a, Point b) { return closerThan(shape, a, b, gap); });
}

bool PolygonIndex::touches(const PolygonIndex& other, Coord reach) const {
  if (!bounds_.grown(reach).meets(other.bounds_)) return false;
  if (other.corners_.size() > corners_.size()) return other.touches(*this, reach);
  Shape side = stroke({}, {}, 0);
  return std::ranges::any_of(other.samples_, [&](Point p) { return contains(p); }) ||
         std::ranges::any_of(samples_, [&](Point p) { return other.contains(p); }) ||
         other.anySide(bounds_.grown(reach), [&](Point a, Point b) {
           side.core = {a, b};
           return nearBoundary(side, reach + 1);
         });
}

}  // namespace tollway::geo
