#include "tools/view/controls.hpp"

#include <fmt/format.h>

namespace tollway::view {

std::vector<Control> controlsFor(report::DesignKind kind, const Settings& settings) {
  std::vector<Control> controls;
  const auto slider = [&](std::string key, std::string label, double value, double min, double max) {
    controls.push_back({std::move(key), std::move(label), fmt::format("{}", value), std::min(min, value),
                        std::max(max, value)});
  };
  const LayoutSettings& layout = settings.layout;
  switch (kind) {
    case report::DesignKind::layout:
      slider("layout.metal_cost", "Metal", layout.metalCost, 0.1, 10);
      slider("layout.wrong_way_cost", "Against the direction", layout.wrongWayCost, 0, 20);
      slider("layout.corner_cost", "Corner", layout.cornerCost, 0, 50);
      slider("via_cost", "Via", settings.viaCost.value_or(LayoutSettings::defaultViaCost), 0, 50);
      slider("layout.crossing_cost", "Crossing a wire", layout.crossingCost, 0, 50);
      slider("layout.block_cost", "Crossing a block", layout.blockCost, 0, 20);
      controls.push_back(
          {.key = "layout.trees", .label = "Trees", .value = layout.trees, .choices = {"shortest", "trunk"}});
      break;
    case report::DesignKind::board:
      slider("via_cost", "Via (mm of track)", settings.viaCost.value_or(0), 0, 20);
      if (!settings.viaCost) controls.back().value.clear();
      slider("board.plane_cost", "Track on a plane", settings.board.planeCost, 1, 20);
      break;
    case report::DesignKind::chip:
    case report::DesignKind::graph:
      slider("via_cost", "Via", settings.viaCost.value_or(kind == report::DesignKind::chip ? 1 : 0), 0, 20);
      break;
  }
  controls.push_back(
      {.key = "effort", .label = "Effort", .value = settings.effort, .choices = {"fast", "normal", "best"}});
  return controls;
}

}  // namespace tollway::view
