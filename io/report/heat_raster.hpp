#pragma once

#include "io/report/scene.hpp"

namespace tollway::report {

/// A map of one measure for each layer of a scene whose bounds are set, for designs that have no tiles.
class HeatRaster {
 public:
  /// Cells are about `cellSize` across, or more where there would be too many.
  HeatRaster(const Scene& scene, Measure measure, double cellSize, float initial = 0);

  /// Adds to each cell the share of it that the box covers, up to 1.
  void cover(int layer, ScenePoint low, ScenePoint high);
  /// A cell keeps the highest value that it is given.
  void raise(int layer, ScenePoint at, float value);
  /// The same for each cell whose centre is in the box, and for the one at the box's centre.
  void raise(int layer, ScenePoint low, ScenePoint high, float value);
  /// Leaves out a layer with nothing measured.
  void addTo(Scene& scene) &&;

 private:
  /// In cells, and no further out than the edge.
  ScenePoint inCells(ScenePoint at) const;

  ScenePoint low_;
  ScenePoint size_;
  int columns_;
  int rows_;
  std::vector<HeatMap> maps_;
};

}  // namespace tollway::report
