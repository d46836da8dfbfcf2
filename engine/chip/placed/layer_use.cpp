#include "engine/chip/placed/layer_use.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/chip/check/check.hpp"

namespace tollway {

void describeLayerUse(const PlacedChip& design, const GcellRouting& gcells, const RouteGuides& guides,
                      std::span<const Amount> planned, Outcome& outcome) {
  const Chip& chip = gcells.chip;
  const GcellGrid& grid = gcells.grid;
  std::vector<double> lengths(chip.layers.size());
  for (const auto& [from, to] : gcells.routes.segments)
    lengths[from.layer] +=
        grid.xs.centre(to.x) - grid.xs.centre(from.x) + grid.ys.centre(to.y) - grid.ys.centre(from.y);
  const std::vector<Amount> loads = edgeLoads(chip, gcells.routes);
  const std::size_t plane = static_cast<std::size_t>(chip.columns) * chip.rows;
  std::int64_t crowded = 0;
  for (std::size_t layer = 0; layer < chip.layers.size(); ++layer) {
    std::int64_t capacity = 0, demand = 0, overflow = 0;
    for (const std::size_t first : {layer * plane, chip.nodeCount() + layer * plane}) {
      for (std::size_t edge = first; edge < first + plane; ++edge) {
        capacity += chip.edgeCapacities[edge];
        demand += loads[edge];
        overflow += std::max(0, loads[edge] - chip.edgeCapacities[edge]);
        crowded += int{loads[edge] > planned[edge]};
      }
    }
    if (capacity == 0 && demand == 0) continue;
    const double length = std::round(design.microns(lengths[layer]));
    const auto real = [](std::int64_t count) { return static_cast<double>(count); };
    outcome.counters["wirelength_um"] += length;
    outcome.findings.push_back(
        {.kind = "layers",
         .message = fmt::format("{}: {} um of wire on {:.1f}% of its free tracks{}.", chip.layers[layer].name,
                                length, 100 * real(demand) / real(std::max<std::int64_t>(capacity, 1)),
                                overflow > 0 ? fmt::format(", with an overflow of {}", overflow) : ""),
         .figures = {{"layer", static_cast<double>(layer + 1)},
                     {"wirelength_um", length},
                     {"capacity", real(capacity)},
                     {"demand", real(demand)},
                     {"overflow", real(overflow)}}});
  }
  double area = 0;
  for (const LayerRect& guide : guides.rects)
    area += design.microns(guide.right - guide.left) * design.microns(guide.top - guide.bottom);
  outcome.counters["guide_area_um2"] = std::round(area);
  outcome.counters["crowded_edges"] = static_cast<double>(crowded);
  if (crowded > 0 && outcome.totalOverflow == 0) {
    outcome.findings.push_back(
        {.kind = "crowding",
         .message =
             fmt::format("On {} edge{} the wires take tracks that were reserved for pin access and vias. "
                         "The detailed router may need longer there.",
                         crowded, crowded > 1 ? "s" : "")});
  }
}

}  // namespace tollway
