#include "io/report/figures.hpp"

#include <algorithm>

namespace tollway::report {

std::vector<OutcomeFigure> figuresOf(const Outcome& outcome, const Scene& scene) {
  std::vector<OutcomeFigure> figures;
  const auto add = [&](std::string name, auto value) {
    figures.push_back({std::move(name), static_cast<double>(value)});
  };
  add("nets", outcome.nets);
  const bool board = scene.kind == DesignKind::board;
  if (board || outcome.unrouted > 0) add(board ? "open connections" : "unrouted", outcome.unrouted);
  if (outcome.counters.contains("left_out")) add("left out", outcome.counters.at("left_out"));
  if (outcome.totalOverflow > 0) add("overflow", outcome.totalOverflow);
  add(scene.unit.empty() ? "length" : "length (" + scene.unit + ")",
      outcome.wirelength * scene.unitsPerLength);
  if (outcome.counters.contains("wirelength_um"))
    add("length (\u00b5m)", outcome.counters.at("wirelength_um"));
  add("vias", outcome.vias);
  for (const char* counter : {"corners", "crossings"})
    if (outcome.counters.contains(counter)) add(counter, outcome.counters.at(counter));
  if (!board) add("cost", outcome.cost);
  if (outcome.lowerBound) add("lower bound", *outcome.lowerBound);
  if (const std::optional<double> gap = outcome.gap()) add("gap (%)", 100 * *gap);
  if (outcome.latticeBound) add("lattice bound", *outcome.latticeBound);
  return figures;
}

std::int64_t unlistedOverflows(const Outcome& outcome) {
  const auto isOverfull = [](const HotSpot& hot) { return hot.load > hot.capacity; };
  return std::max<std::int64_t>(
      0, outcome.overflowedResources - std::ranges::count_if(outcome.hotSpots, isOverfull));
}

}  // namespace tollway::report
