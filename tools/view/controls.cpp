#include "tools/view/controls.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/base/words.hpp"
#include "engine/board/intent/intent.hpp"

namespace tollway::view {
namespace {

constexpr double highestViaCost = 1000;

Control sliderControl(std::string key, std::string label, double value, double min, double max,
                      bool acts = true) {
  return {std::move(key),       std::move(label),    "slider", fmt::format("{}", value), acts,
          std::min(min, value), std::max(max, value)};
}

Control choiceControl(std::string key, std::string label, std::string value, std::vector<std::string> choices,
                      bool acts = true) {
  return {.key = std::move(key),
          .label = std::move(label),
          .kind = "choice",
          .value = std::move(value),
          .acts = acts,
          .choices = std::move(choices)};
}

Control effortControl(const Settings& settings, bool acts) {
  return choiceControl("effort", "Effort", settings.effort, {"fast", "normal", "best"}, acts);
}

/// Ranks that put vias or length before the cost decide what a board's via is worth.
bool ranksDecideViaCost(const std::vector<std::string>& ranks) {
  return std::min(std::ranges::find(ranks, "vias"), std::ranges::find(ranks, "length")) <
         std::ranges::find(ranks, "cost");
}

std::optional<double> viaCostUsed(const Outcome& outcome) {
  const auto used = outcome.settingsUsed.numbers.find("via_cost");
  return used == outcome.settingsUsed.numbers.end() ? std::nullopt : std::optional(used->second);
}

}  // namespace

io::JsonText Control::json() const {
  return io::JsonText::object({{"key", key},
                               {"label", label},
                               {"kind", kind},
                               {"value", value},
                               {"acts", acts},
                               {"min", min},
                               {"max", max},
                               {"choices", choices}});
}

ControlPanel::ControlPanel(const report::Scene& first, const Outcome& input)
    : kind_(first.kind),
      usualViaCost_(viaCostUsed(input)),
      hasLayers_(first.layers.size() > 1),
      wired_(input.wirelength > 0 || input.vias > 0),
      complete_(input.unrouted == 0) {
  for (const report::SceneShape& shape : first.shapes) {
    const bool inner = shape.layer > 0 && shape.layer + 1 < std::ssize(first.layers);
    hasBlocks_ = hasBlocks_ || shape.role == report::Role::block;
    hasInnerZones_ = hasInnerZones_ || (shape.role == report::Role::zone && inner);
  }
}

void ControlPanel::learn(const Outcome& outcome) {
  if (!usualViaCost_) usualViaCost_ = viaCostUsed(outcome);
  hasLayers_ = hasLayers_ || outcome.vias > 0;
  alwaysOptimal_ = alwaysOptimal_ && outcome.status == Status::Optimal;
}

std::vector<Control> ControlPanel::layoutControls(const Settings& settings) const {
  const LayoutSettings& layout = settings.layout;
  return {sliderControl("layout.metal_cost", "Metal", layout.metalCost, 0.1, 10),
          sliderControl("layout.wrong_way_cost", "Against the direction", layout.wrongWayCost, 0, 20),
          sliderControl("layout.corner_cost", "Corner", layout.cornerCost, 0, 50),
          sliderControl("via_cost", "Via", settings.viaCost.value_or(LayoutSettings::defaultViaCost), 0, 50,
                        hasLayers_),
          sliderControl("layout.crossing_cost", "Crossing a wire", layout.crossingCost, 0, 50, hasLayers_),
          sliderControl("layout.block_cost", "Crossing a block", layout.blockCost, 0, 20, hasBlocks_),
          choiceControl("layout.trees", "Trees", layout.trees, {"shortest", "trunk"}),
          effortControl(settings, true)};
}

std::vector<Control> ControlPanel::boardControls(const Settings& settings) const {
  const BoardSettings& board = settings.board;
  const bool routes = !complete_ || board.existing == "remove";
  const double usualVia = usualViaCost_.value_or(0);
  return {
      choiceControl("board.existing", "Its own tracks", board.existing, {"keep", "move", "remove"}, wired_),
      sliderControl("via_cost", "Via (mm of track)", settings.viaCost.value_or(usualVia), 0,
                    std::clamp(std::ceil(3 * usualVia), 100.0, highestViaCost),
                    routes && hasLayers_ && !ranksDecideViaCost(settings.ranks)),
      sliderControl("board.plane_cost", "Track on a plane", board.planeCost, 1, 20, routes && hasInnerZones_),
      effortControl(settings, routes),
      {"board.parts", "Only these parts", "text", listOf(board.parts, SIZE_MAX), routes},
      {"board.region", "Only this region", "region", board.region, routes},
      {.key = "board.roles",
       .label = "Role",
       .kind = "roles",
       .value = io::JsonText(board.roles).str(),
       .choices = pcb::roleNames()}};
}

std::vector<Control> ControlPanel::controls(const Settings& settings) const {
  if (kind_ == report::DesignKind::layout) return layoutControls(settings);
  if (kind_ == report::DesignKind::board) return boardControls(settings);
  return {sliderControl("via_cost", "Via", settings.viaCost.value_or(usualViaCost_.value_or(0)), 0, 20,
                        hasLayers_ && usualViaCost_),
          effortControl(settings, settings.method != "exact" || !alwaysOptimal_)};
}

}  // namespace tollway::view
