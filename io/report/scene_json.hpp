#pragma once

#include <cstddef>
#include <string_view>

#include "io/report/scene.hpp"
#include "io/text/json_writer.hpp"

namespace tollway::report {

/// How much of a large scene goes to a browser. More shows more, and loads more slowly.
struct SceneBudget {
  /// Beyond this, whole nets are left out: marked and wanted ones last.
  std::size_t points = 400'000;
  /// A larger raster is merged, each new cell taking the highest value in it.
  int heatSide = 400;
  std::size_t markers = 500;
};

/// The scene as web/scene.js reads it. Nets whose name holds `wanted` are the first to be included.
io::JsonText sceneJson(const Scene& scene, const SceneBudget& budget = {}, std::string_view wanted = {});

}  // namespace tollway::report
