#include "io/report/scene.hpp"

#include <algorithm>
#include <array>

namespace tollway::report {

float congestionOf(std::int64_t load, std::int64_t capacity) {
  constexpr float over = 2;
  if (load > capacity) return over;
  return capacity > 0 ? static_cast<float>(load) / static_cast<float>(capacity) : blockedPlace;
}

std::uint32_t Scene::add(Primitive primitive, const ShapeStyle& style, std::span<const ScenePoint> corners,
                         double width) {
  shapes.push_back({primitive, style.role, static_cast<std::uint8_t>(style.layer),
                    static_cast<std::uint8_t>(style.lastLayer), style.net, static_cast<float>(width),
                    static_cast<std::uint32_t>(points.size()), static_cast<std::uint32_t>(corners.size())});
  points.insert(points.end(), corners.begin(), corners.end());
  return static_cast<std::uint32_t>(shapes.size() - 1);
}

std::uint32_t Scene::addLine(const ShapeStyle& style, ScenePoint from, ScenePoint to, double width) {
  return add(Primitive::path, style, std::array{from, to}, width);
}

std::uint32_t Scene::addDisc(const ShapeStyle& style, ScenePoint centre, double diameter) {
  return add(Primitive::path, style, std::array{centre}, diameter);
}

std::uint32_t Scene::addBox(const ShapeStyle& style, ScenePoint corner, ScenePoint opposite) {
  const ScenePoint min{std::min(corner.x, opposite.x), std::min(corner.y, opposite.y)};
  const ScenePoint max{std::max(corner.x, opposite.x), std::max(corner.y, opposite.y)};
  return add(Primitive::box, style, std::array{min, max}, 0);
}

std::uint32_t Scene::addOutline(ScenePoint corner, ScenePoint opposite, double width) {
  const std::array<ScenePoint, 5> ring{
      corner, {opposite.x, corner.y}, opposite, {corner.x, opposite.y}, corner};
  return add(Primitive::path, {Role::outline}, ring, width);
}

void Scene::fitBounds() {
  low = high = points.empty() ? ScenePoint{} : points.front();
  for (const SceneShape& shape : shapes) {
    const float reach = shape.width / 2;
    for (const ScenePoint point : pointsOf(shape)) {
      low = {std::min(low.x, point.x - reach), std::min(low.y, point.y - reach)};
      high = {std::max(high.x, point.x + reach), std::max(high.y, point.y + reach)};
    }
  }
}

}  // namespace tollway::report
