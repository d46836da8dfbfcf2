#include "io/report/heat_raster.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tollway::report {
namespace {

constexpr double maxCellsAcross = 200;

int cellsAcross(double length, double cellSize) {
  return static_cast<int>(std::clamp(length / cellSize, 1.0, maxCellsAcross));
}

float extentBetween(float low, float high) { return std::max(high - low, std::numeric_limits<float>::min()); }

}  // namespace

HeatRaster::HeatRaster(const Scene& scene, Measure measure, double cellSize, float initial)
    : low_(scene.low),
      size_{extentBetween(scene.low.x, scene.high.x), extentBetween(scene.low.y, scene.high.y)},
      columns_(cellsAcross(size_.x, cellSize)),
      rows_(cellsAcross(size_.y, cellSize)) {
  for (int layer = 0; layer < std::ssize(scene.layers); ++layer)
    maps_.push_back({measure, layer, columns_, {}, std::vector<float>(columns_ * rows_, initial)});
}

ScenePoint HeatRaster::inCells(ScenePoint at) const {
  return {std::clamp((at.x - low_.x) / size_.x, 0.0F, 1.0F) * static_cast<float>(columns_),
          std::clamp((at.y - low_.y) / size_.y, 0.0F, 1.0F) * static_cast<float>(rows_)};
}

void HeatRaster::cover(int layer, ScenePoint low, ScenePoint high) {
  const ScenePoint from = inCells(low), to = inCells(high);
  for (int y = static_cast<int>(from.y); y < to.y; ++y) {
    for (int x = static_cast<int>(from.x); x < to.x; ++x) {
      const float width = std::min<float>(to.x, x + 1) - std::max<float>(from.x, x);
      const float height = std::min<float>(to.y, y + 1) - std::max<float>(from.y, y);
      float& share = maps_[layer].values[y * columns_ + x];
      share = std::min(share + width * height, 1.0F);
    }
  }
}

void HeatRaster::raise(int layer, ScenePoint at, float value) {
  const ScenePoint cell = inCells(at);
  float& highest = maps_[layer].values[std::min(static_cast<int>(cell.y), rows_ - 1) * columns_ +
                                       std::min(static_cast<int>(cell.x), columns_ - 1)];
  highest = std::max(highest, value);
}

void HeatRaster::raise(int layer, ScenePoint low, ScenePoint high, float value) {
  raise(layer, {(low.x + high.x) / 2, (low.y + high.y) / 2}, value);
  const ScenePoint from = inCells(low), to = inCells(high);
  for (long y = std::lround(from.y); y < std::lround(to.y); ++y) {
    for (long x = std::lround(from.x); x < std::lround(to.x); ++x) {
      float& highest = maps_[layer].values[y * columns_ + x];
      highest = std::max(highest, value);
    }
  }
}

void HeatRaster::addTo(Scene& scene) && {
  for (HeatMap& map : maps_)
    if (std::ranges::max(map.values) > unmeasured) scene.heatMaps.push_back(std::move(map));
}

}  // namespace tollway::report
