#include "tools/python/bindings/picture.hpp"

#include <algorithm>
#include <array>

#include "io/report/svg.hpp"

namespace tollway::python {
namespace {

/// Either limit keeps the picture to a few megabytes.
constexpr std::size_t maxShapes = 30'000;
constexpr int maxCellsAcross = 128;

/// The highest congestion that each colour but the last stands for.
constexpr std::array bandLimits{0.5F, 0.75F, 0.9F, 1.0F};

/// Each cell shows the fullest edge in it, on any layer.
report::Scene congestionMap(const report::Scene& chip, int columns, int rows) {
  const int step = (std::max(columns, rows) + maxCellsAcross - 1) / maxCellsAcross;
  const int across = (columns + step - 1) / step;
  std::vector<float> fullest(static_cast<std::size_t>(across) * ((rows + step - 1) / step));
  for (const report::HeatMap& heat : chip.heatMaps) {
    if (heat.measure != report::Measure::congestion) continue;
    for (int tile = 0; tile < columns * rows; ++tile) {
      float& cell = fullest[tile / columns / step * across + tile % columns / step];
      cell = std::max(cell, heat.values[tile]);
    }
  }
  report::Scene map{.kind = chip.kind, .high = report::scenePoint(columns, rows), .yUp = chip.yUp};
  map.layers = {"to 50% full", "to 75%", "to 90%", "to 100%", "overflow"};
  map.layerColours = {"#4a5d8f", "#2a9db8", "#6cc08b", "#ffd166", "#ff4d6d"};
  for (int cell = 0; cell < std::ssize(fullest); ++cell) {
    const int x = cell % across * step, y = cell / across * step;
    const auto band =
        static_cast<int>(std::ranges::lower_bound(bandLimits, fullest[cell]) - bandLimits.begin());
    map.addBox({.role = report::Role::pin, .layer = band}, report::scenePoint(x, y),
               report::scenePoint(std::min(x + step, columns), std::min(y + step, rows)));
  }
  return map;
}

}  // namespace

std::string notebookPicture(const report::Scene& scene) {
  if (scene.kind != report::DesignKind::chip || scene.shapes.size() <= maxShapes || scene.heatMaps.empty())
    return report::sceneSvg(scene);
  const report::HeatMap& heat = scene.heatMaps.front();
  return report::sceneSvg(
      congestionMap(scene, heat.columns, static_cast<int>(heat.values.size()) / heat.columns));
}

}  // namespace tollway::python
