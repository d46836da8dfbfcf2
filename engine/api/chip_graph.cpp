#include <fmt/core.h>

#include <set>

#include "engine/api/routing.hpp"
#include "engine/base/error.hpp"
#include "engine/base/vectors.hpp"
#include "engine/chip/route/route_chip.hpp"

namespace tollway {
namespace {

/// As JSON, a larger graph would pass the limit on a file that can be read back.
constexpr std::uint32_t mostExportedNodes = 5'000'000;

/// Counts capacity so that one width for each net serves on all layers.
class ChipWidths {
 public:
  ChipWidths(const Chip& chip, const std::vector<const Chip::Net*>& nets) : chip_(chip) {
    for (const Chip::Net* net : nets) kinds_.insert(usesOf(*net));
  }

  /// With nets of one kind, capacity is counted in wires. Else it is in the units of the first layer.
  Amount widthOf(const Chip::Net& net) const { return kinds_.size() == 1 ? 1 : chip_.use(net, 0); }
  Amount capacityOf(Amount capacity, int layer) const {
    if (kinds_.empty()) return capacity;
    const std::vector<Amount>& uses = *kinds_.begin();
    return static_cast<Amount>(std::int64_t{capacity} * (kinds_.size() == 1 ? 1 : uses[0]) / uses[layer]);
  }
  bool areExact() const {
    return kinds_.size() == 1 || std::ranges::all_of(
                                     kinds_,
                                     [](const std::vector<Amount>& uses) {
                                       return std::ranges::count(uses, uses[0]) == std::ssize(uses);
                                     });
  }

 private:
  std::vector<Amount> usesOf(const Chip::Net& net) const {
    std::vector<Amount> uses(chip_.layers.size());
    for (int layer = 0; layer < std::ssize(uses); ++layer) uses[layer] = chip_.use(net, layer);
    return uses;
  }

  const Chip& chip_;
  std::set<std::vector<Amount>> kinds_;  // what a net takes on each layer
};

void addChipEdges(const Chip& chip, const Settings& settings, const ChipWidths& widths, Graph& graph) {
  const std::vector<bool> allowed = allowedLayers(chip, settings.forMethods());
  const std::vector<Amount> capacities = chip.capacities();
  const auto perLayer = static_cast<std::uint32_t>(chip.columns * chip.rows);
  for (std::uint32_t node = 0; node < chip.nodeCount(); ++node) {
    const Tile tile = chip.tileOf(node);
    for (const Axis axis : {Axis::X, Axis::Y}) {
      const Amount capacity = widths.capacityOf(capacities[chip.edgeOf(tile, axis)], tile.layer);
      if (capacity > 0 && allowed[tile.layer])
        graph.edges.push_back({node, node + (axis == Axis::X ? 1 : chip.columns), 1, capacity});
    }
    if (tile.layer + 1 == std::ssize(chip.layers)) continue;
    Graph::Edge& via = graph.edges.emplace_back(
        Graph::Edge{node, node + perLayer, settings.viaCost.value_or(1), unlimited, true});
    if (!settings.viaLimit) continue;
    via.uses = {node % perLayer};
    if (tile.layer == 0)
      graph.limits.push_back(
          {fmt::format("vias at y {:05}, x {:05}", tile.y, tile.x), static_cast<Amount>(*settings.viaLimit)});
  }
}

}  // namespace

Graph channelGraph(const Chip& chip, const Settings& settings, std::vector<std::string>& warnings) {
  settings.validate();
  chip.validate();
  if (chip.nodeCount() > mostExportedNodes)
    throw Error(fmt::format("the chip has {} tiles over all layers, past the limit of {} for a graph",
                            chip.nodeCount(), mostExportedNodes));
  const MethodSettings chosen = settings.forMethods();
  std::vector<const Chip::Net*> nets;
  for (const Chip::Net& net : chip.nets)
    if (chip.needsRoute(net) && chosen.selects(net.name)) nets.push_back(&net);
  const ChipWidths widths(chip, nets);
  if (!widths.areExact())
    warnings.emplace_back(
        "the nets' widths differ by layer, which a graph cannot state, so its capacities are only about "
        "right");

  Graph graph;
  for (std::uint32_t node = 0; node < chip.nodeCount(); ++node) {
    const Tile tile = chip.tileOf(node);
    graph.nodes.push_back({fmt::format("{},{},{}", tile.x, tile.y, tile.layer + 1), unlimited,
                           std::array<double, 2>{1.0 * tile.x, 1.0 * tile.y}, tile.layer + 1});
  }
  addChipEdges(chip, settings, widths, graph);
  for (const Chip::Net* net : nets) {
    Graph::Net& added = graph.nets.emplace_back(Graph::Net{net->name, {}, widths.widthOf(*net)});
    for (const Tile pin : chip.pinsOf(*net)) added.pins.push_back(chip.nodeOf(pin));
    sortUnique(added.pins);
  }
  return graph;
}

}  // namespace tollway
