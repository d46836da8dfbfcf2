#include "io/def/congestion_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/chip/check/check.hpp"
#include "io/text/table.hpp"

namespace tollway::io {
namespace {

/// The two gcells of an edge, in micrometres.
std::array<double, 4> boxOfEdge(const PlacedChip& design, const GcellRouting& gcells, std::uint32_t edge) {
  const Tile from = gcells.chip.tileOf(edge % gcells.chip.nodeCount());
  Tile to = from;
  ++(edge < gcells.chip.nodeCount() ? to.x : to.y);
  const LayerRect box = gcells.grid.rectOf(from, to);
  return {design.microns(box.left), design.microns(box.bottom), design.microns(box.right),
          design.microns(box.top)};
}

}  // namespace

std::string congestionTable(const PlacedChip& design, const GcellRouting& gcells) {
  const Chip& chip = gcells.chip;
  const std::vector<Amount> loads = edgeLoads(chip, gcells.routes);
  const auto csvLine = [](const std::vector<std::string>& cells) { return Table{cells}.csv(); };
  std::string text = csvLine({"layer", "direction", "column", "row", "left", "bottom", "right", "top",
                              "capacity", "demand", "overflow"});
  const std::string lineEnd = text.substr(text.find_first_of("\r\n"));
  std::vector<std::string> layers;
  for (const Chip::Layer& layer : chip.layers) {
    const std::string line = csvLine({layer.name});
    layers.push_back(line.substr(0, line.size() - lineEnd.size()));
  }
  for (std::uint32_t edge = 0; edge < loads.size(); ++edge) {
    if (loads[edge] == 0) continue;
    const Tile from = chip.tileOf(edge % chip.nodeCount());
    fmt::format_to(std::back_inserter(text), "{},{},{},{},{},{},{},{}{}", layers[from.layer],
                   edge < chip.nodeCount() ? "horizontal" : "vertical", from.x, from.y,
                   fmt::join(boxOfEdge(design, gcells, edge), ","), chip.edgeCapacities[edge], loads[edge],
                   std::max(0, loads[edge] - chip.edgeCapacities[edge]), lineEnd);
  }
  return text;
}

std::string congestionMarkers(const PlacedChip& design, const GcellRouting& gcells) {
  const Chip& chip = gcells.chip;
  const std::vector<Amount> loads = edgeLoads(chip, gcells.routes);
  std::vector<bool> over(loads.size());
  for (std::size_t edge = 0; edge < loads.size(); ++edge)
    over[edge] = loads[edge] > chip.edgeCapacities[edge];
  std::string text;
  for (const auto& [edge, nets] : netsOnEdges(chip, gcells.routes, over)) {
    text += fmt::format("violation type: {} congestion\n\tsrcs:",
                        edge < chip.nodeCount() ? "Horizontal" : "Vertical");
    for (const std::size_t net : nets) text += " net:" + design.nets[net].name;
    const auto [left, bottom, right, top] = boxOfEdge(design, gcells, edge);
    text += fmt::format(
        "\n\tcomment: capacity:{} usage:{} overflow:{}\n\tbbox = ( {}, {} ) - ( {}, {} ) on Layer {}\n",
        chip.edgeCapacities[edge], loads[edge], loads[edge] - chip.edgeCapacities[edge], left, bottom, right,
        top, chip.layers[chip.tileOf(edge % chip.nodeCount()).layer].name);
  }
  return text;
}

}  // namespace tollway::io
