#include "io/report/scene_chip.hpp"

#include <algorithm>

#include "io/report/resource_markers.hpp"

namespace tollway::report {
namespace {

/// In tiles. Nets that share an edge are drawn in different lanes of it, so that they can be told apart.
constexpr int chipLanes = 9;
constexpr double chipLanePitch = 0.09;
constexpr double chipWireWidth = 0.06;
constexpr double chipPinSize = 0.16;

void addChipNet(Scene& scene, const Chip& chip, int net, std::span<const ChipSegment> route) {
  const int lane = net % chipLanes - chipLanes / 2;
  const auto place = [&](Tile tile) {
    return scenePoint(tile.x + lane * chipLanePitch, tile.y + lane * chipLanePitch);
  };
  SceneNet& facts = scene.nets.emplace_back(SceneNet{chip.nets[net].name});
  for (const Tile pin : chip.pinsOf(chip.nets[net]))
    scene.addDisc({Role::pin, net, pin.layer}, place(pin), chipPinSize);
  for (const ChipSegment& segment : route) {
    if (segment.axis() == Axis::Z) {
      scene.addDisc({Role::via, net, segment.from.layer, segment.to.layer}, place(segment.from),
                    1.5 * chipWireWidth);
      facts.vias += segment.length();
    } else {
      scene.addLine({Role::wire, net, segment.from.layer}, place(segment.from), place(segment.to),
                    chipWireWidth);
      facts.length += segment.length();
    }
  }
}

/// An edge is not blocked if it would leave the grid, or if its layer has no wires in its direction.
void clearAbsentEdges(const Chip& chip, std::vector<float>& shares) {
  const std::size_t tiles = static_cast<std::size_t>(chip.columns) * chip.rows;
  for (std::size_t first = 0; first < shares.size(); first += tiles) {
    const std::span<float> edges = std::span(shares).subspan(first, tiles);
    const bool alongX = first < chip.nodeCount();
    const bool unused = std::ranges::max(edges) < 0;
    for (std::size_t tile = 0; tile < tiles; ++tile) {
      const bool leaves = alongX ? (tile + 1) % chip.columns == 0 : tile + chip.columns >= tiles;
      if (unused || leaves) edges[tile] = unmeasured;
    }
  }
}

/// By `Chip::edgeOf`, along X and Y.
std::vector<float> chipCongestion(const Chip& chip, const ChipWiring& wiring) {
  const std::vector<Amount> capacities = chip.capacities();
  std::vector<std::int64_t> loads(capacities.size());
  for (std::size_t net = 0; net < wiring.netCount(); ++net) {
    for (const ChipSegment& segment : wiring.of(net)) {
      if (segment.axis() == Axis::Z) continue;
      const std::size_t first = chip.edgeOf(segment.from, segment.axis());
      const std::size_t stride = segment.axis() == Axis::X ? 1 : chip.columns;
      for (int i = 0; i < segment.length(); ++i)
        loads[first + i * stride] += chip.use(chip.nets[net], segment.from.layer);
    }
  }
  std::vector<float> shares(loads.size());
  for (std::size_t edge = 0; edge < loads.size(); ++edge)
    shares[edge] = congestionOf(loads[edge], capacities[edge]);
  clearAbsentEdges(chip, shares);
  return shares;
}

/// A tile shows the higher of its edges to the right and upwards.
void addChipHeat(Scene& scene, const Chip& chip, Measure measure, const std::vector<float>& byEdge) {
  const std::size_t tiles = static_cast<std::size_t>(chip.columns) * chip.rows;
  for (std::size_t layer = 0; layer < chip.layers.size(); ++layer) {
    HeatMap map{measure, static_cast<int>(layer), chip.columns};
    for (std::size_t node = layer * tiles; node < (layer + 1) * tiles; ++node)
      map.values.push_back(std::max(byEdge[node], byEdge[chip.nodeCount() + node]));
    if (std::ranges::max(map.values) >= 0) scene.heatMaps.push_back(std::move(map));
  }
}

}  // namespace

Scene sceneOf(const Chip& chip, const ChipWiring& wiring, const Outcome& outcome) {
  Scene scene{.kind = DesignKind::chip,
              .unit = "tiles",
              .low = {-0.5, -0.5},
              .high = scenePoint(chip.columns - 0.5, chip.rows - 0.5)};
  for (std::size_t layer = 1; layer <= chip.layers.size(); ++layer)
    scene.layers.push_back("Layer " + std::to_string(layer));
  scene.colourByNet = chip.layers.size() == 1;
  scene.shapes.reserve(chip.pins.size() + wiring.segments.size() + 1);
  scene.points.reserve(chip.pins.size() + 2 * wiring.segments.size() + 5);
  scene.addOutline(scene.low, scene.high);
  for (std::size_t net = 0; net < chip.nets.size(); ++net) {
    addChipNet(scene, chip, static_cast<int>(net),
               net < wiring.netCount() ? wiring.of(net) : std::span<const ChipSegment>());
  }
  std::vector<float> byEdge = chipCongestion(chip, wiring);
  addChipHeat(scene, chip, Measure::congestion, byEdge);
  if (!outcome.prices.empty()) {
    for (float& value : byEdge) value = std::min(value, 0.0F);
    for (const auto& [edge, price] : outcome.prices)
      if (edge < byEdge.size()) byEdge[edge] = price;
    addChipHeat(scene, chip, Measure::price, byEdge);
  }
  markResources(scene, outcome, [&](std::uint32_t edge) -> std::vector<ScenePoint> {
    const auto axis = static_cast<Axis>(edge / chip.nodeCount());
    const Tile from = chip.tileOf(edge % chip.nodeCount());
    return {scenePoint(from.x, from.y),
            scenePoint(from.x + (axis == Axis::X ? 1 : 0), from.y + (axis == Axis::Y ? 1 : 0))};
  });
  return scene;
}

}  // namespace tollway::report
