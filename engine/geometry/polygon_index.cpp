#include "engine/geometry/polygon_index.hpp"

namespace tollway::geo {
namespace {

/// Fewer cells build faster; more answer faster.
constexpr std::size_t edgesPerCell = 4;

}  // namespace

PolygonIndex::PolygonIndex(std::span<const Polygon> polygons) {
  for (const Polygon& polygon : polygons) {
    if (polygon.outer.empty()) continue;
    bounds_.include(boundsOf(polygon.outer));
    samples_.push_back(polygon.outer.front());
    polygon.forEachSide([&](Point a, Point b) { edges_.push_back({a, b}); });
  }
  index_ = BoxIndex(bounds_, edges_.size() / edgesPerCell);
  for (std::size_t i = 0; i < edges_.size(); ++i)
    index_.insert(static_cast<int>(i), Box::around(edges_[i].a, edges_[i].b));
}

bool PolygonIndex::contains(Point p) const {
  if (!bounds_.contains(p)) return false;
  const bool leftwards = p.x < bounds_.centre().x;
  const Point rayEnd{leftwards ? bounds_.low.x : bounds_.high.x, p.y};
  bool inside = false;
  const bool onEdge = index_.any(Box::around(p, rayEnd), [&](int id) {
    const auto [a, b] = edges_[id];
    const Wide turn = cross(b - a, p - a);
    if ((a.y > p.y) != (b.y > p.y) && ((turn > 0) == (b.y > a.y)) != leftwards) inside = !inside;
    return turn == 0 && Box::around(a, b).contains(p);
  });
  return onEdge || inside;
}

bool PolygonIndex::nearBoundary(const Shape& shape, Coord gap) const {
  const Box near = boundsOf(shape).grown(std::max<Coord>(gap, 0));
  return near.meets(bounds_) &&
         index_.any(near, [&](int id) { return closerThan(shape, edges_[id].a, edges_[id].b, gap); });
}

bool PolygonIndex::touches(const PolygonIndex& other, Coord reach) const {
  if (!bounds_.grown(reach).meets(other.bounds_)) return false;
  if (other.edges_.size() > edges_.size()) return other.touches(*this, reach);
  Shape side = stroke({}, {}, 0);
  return std::ranges::any_of(other.samples_, [&](Point p) { return contains(p); }) ||
         std::ranges::any_of(samples_, [&](Point p) { return other.contains(p); }) ||
         other.index_.any(bounds_.grown(reach), [&](int id) {
           side.core = {other.edges_[id].a, other.edges_[id].b};
           return nearBoundary(side, reach + 1);
         });
}

}  // namespace tollway::geo
