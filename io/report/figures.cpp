#include "io/report/figures.hpp"

namespace tollway::report {

std::vector<OutcomeFigure> figuresOf(const Outcome& outcome, const Scene& scene) {
  std::vector<OutcomeFigure> figures;
  const auto add = [&](std::string name, auto value) {
    figures.push_back({std::move(name), static_cast<double>(value)});
  };
  add("nets", outcome.nets);
  const bool board = scene.kind == DesignKind::board;
  if (board || outcome.unrouted > 0) add(board ? "open connections" : "unrouted", outcome.unrouted);
  if (outcome.totalOverflow > 0) add("overflow", outcome.totalOverflow);
  add(scene.unit.empty() ? "length" : "length (" + scene.unit + ")",
      outcome.wirelength * scene.unitsPerLength);
  add("vias", outcome.vias);
  for (const char* counter : {"corners", "crossings"})
    if (outcome.counters.contains(counter)) add(counter, outcome.counters.at(counter));
  if (!board) add("cost", outcome.cost);
  if (outcome.lowerBound) add("lower bound", *outcome.lowerBound);
  if (const std::optional<double> gap = outcome.gap()) add("gap (%)", 100 * *gap);
  if (outcome.latticeBound) add("lattice bound", *outcome.latticeBound);
  return figures;
}

}  // namespace tollway::report
