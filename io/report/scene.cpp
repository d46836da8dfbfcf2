#include "io/report/scene.hpp"

#include <algorithm>
#include <array>

namespace tollway::report {

float congestionOf(std::int64_t load, std::int64_t capacity) {
  constexpr float over = 2;
  if (load > capacity) return over;
  return capacity > 0 ? static_cast<float>(load) / static_cast<float>(capacity) : -1;
}

std::uint32_t Scene::add(Form form, const Look& look, std::span<const Spot> corners, double width) {
  shapes.push_back({form, look.role, static_cast<std::uint8_t>(look.layer),
                    static_cast<std::uint8_t>(look.lastLayer), look.net, static_cast<float>(width),
                    static_cast<std::uint32_t>(points.size()), static_cast<std::uint32_t>(corners.size())});
  points.insert(points.end(), corners.begin(), corners.end());
  return static_cast<std::uint32_t>(shapes.size() - 1);
}

std::uint32_t Scene::addLine(const Look& look, Spot from, Spot to, double width) {
  return add(Form::path, look, std::array{from, to}, width);
}

std::uint32_t Scene::addDisc(const Look& look, Spot centre, double diameter) {
  return add(Form::path, look, std::array{centre}, diameter);
}

std::uint32_t Scene::addBox(const Look& look, Spot corner, Spot opposite) {
  const Spot least{std::min(corner.x, opposite.x), std::min(corner.y, opposite.y)};
  const Spot most{std::max(corner.x, opposite.x), std::max(corner.y, opposite.y)};
  return add(Form::box, look, std::array{least, most}, 0);
}

std::uint32_t Scene::addOutline(Spot corner, Spot opposite) {
  const std::array<Spot, 5> ring{corner, {opposite.x, corner.y}, opposite, {corner.x, opposite.y}, corner};
  return add(Form::path, {Role::outline}, ring, 0);
}

void Scene::fitBounds() {
  low = high = points.empty() ? Spot{} : points.front();
  for (const Shape& shape : shapes) {
    const float reach = shape.width / 2;
    for (const Spot point : pointsOf(shape)) {
      low = {std::min(low.x, point.x - reach), std::min(low.y, point.y - reach)};
      high = {std::max(high.x, point.x + reach), std::max(high.y, point.y + reach)};
    }
  }
}

}  // namespace tollway::report
