#include "engine/chip/route/grid_fabric.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "engine/base/parallel.hpp"
#include "engine/model/network.hpp"

namespace tollway {
namespace {

/// In tiles. Smaller districts fit a nearer cache, but the nets of one batch are more often in each other's
/// way.
constexpr int districtSide = 256;

}  // namespace

GridFabric::GridFabric(const Chip& chip, Grid grid, const GridOptions& options)
    : chip_(chip),
      grid_(std::move(grid)),
      views_{grid_},
      decode_(grid_),
      facts_{.nets = chip.nets.size(),
             .resources = 2 * grid_.nodeCount() + (grid_.viaLimit ? grid_.plane() : 0),
             // Prices must be able to outbid vias, however expensive those are.
             .unitCost = std::max(tileCost, grid_.layerCount() > 1 ? grid_.viaCost / 3 : 0),
             .unitAmount = grid_.trackPitch(),
             .costPerLength = tileCost,
             .costGrain = std::gcd(tileCost, grid_.viaCost),
             .maxStepCost = std::max(tileCost, grid_.layerCount() > 1 ? grid_.viaCost : 0),
             .longestPath = 2 * (grid_.columns + grid_.rows + grid_.layerCount())},
      steinerPasses_(options.steinerPasses),
      growTrees_(options.growTrees),
      vectors_(options.vectors),
      sameUseOnAllLayers_(std::ranges::all_of(grid_.layers, [&](const Grid::WireLayer& layer) {
        return layer.minWidth == grid_.layers[0].minWidth && layer.spacing == grid_.layers[0].spacing;
      })) {
  if (!options.folded) noteBarredLayers();
  notePins(options.wanted);
}

void GridFabric::noteBarredLayers() {
  std::map<std::uint32_t, std::uint32_t> known;
  for (std::size_t n = 0; n < chip_.nets.size(); ++n) {
    const std::uint32_t barred = chip_.nets[n].barredLayers;
    if (barred == 0) continue;
    const auto [entry, isNew] = known.emplace(barred, views_.size());
    if (isNew) views_.push_back(grid_.without(barred));
    viewOfNet_.resize(chip_.nets.size());
    viewOfNet_[n] = entry->second;
  }
}

void GridFabric::notePins(const std::vector<bool>& wanted) {
  const std::size_t nets = chip_.nets.size();
  pinRanges_.resize(nets);
  std::uint32_t total = 0;
  for (std::size_t n = 0; n < nets; ++n) {
    pinRanges_[n] = {total, wanted[n] ? chip_.nets[n].pinCount : 0};
    total += pinRanges_[n].second;
  }
  pins_.resize(total);
  widths_.resize(nets);
  idealCosts_.resize(nets);
  districts_.resize(nets);
  const auto note = [&](std::size_t n) {
    auto& [first, count] = pinRanges_[n];
    const std::span<Tile> pins(pins_.data() + first, count);
    std::ranges::transform(chip_.pinsOf(chip_.nets[n]).first(count), pins.begin(), [&](Tile pin) {
      return Tile{pin.x, pin.y, grid_.pinLayers[pin.layer]};
    });
    std::ranges::sort(pins, {}, [](Tile pin) { return std::int64_t{pin.x} << 32 | pin.y << 16 | pin.layer; });
    count -= std::ranges::unique(pins).size();
    widths_[n] = chip_.nets[n].width;
    idealCosts_[n] = idealCostOf(gridOf(static_cast<NetId>(n)), pins.first(count));
    districts_[n] = districtOf(pins.first(count));
  };
  parallelFor(nets, note, 2048);
}

std::uint16_t GridFabric::districtOf(std::span<const Tile> pins) const {
  if (pins.empty()) return 0;
  const Tile middle = pins[pins.size() / 2];
  const int across = (grid_.columns + districtSide - 1) / districtSide;
  return static_cast<std::uint16_t>(middle.y / districtSide * across + middle.x / districtSide);
}

/// Half the perimeter of the pins' box, and the vias that going round it takes.
Cost GridFabric::idealCostOf(const Grid& view, std::span<const Tile> pins) const {
  if (pins.empty()) return 0;
  const auto [low, high] = std::ranges::minmax(pins, {}, &Tile::y);
  const int dx = pins.back().x - pins.front().x, dy = high.y - low.y;
  const int vias =
      view.fewestVias(pins.back().layer, pins.back().layer)[4 * pins.front().layer + (dx > 0) + 2 * (dy > 0)];
  return tileCost * (dx + dy) + grid_.viaCost * vias;
}

void GridFabric::follow(const Grid& folded, std::vector<Route> routes) {
  guides_ = std::move(routes);
  for (std::size_t n = 0; n < guides_.size(); ++n) idealCosts_[n] = guides_[n].cost;
  decodeGuide_.emplace(folded);
}

Amount GridFabric::capacity(ResourceId resource) const {
  return idx(resource) < grid_.capacities.size() ? grid_.capacities[idx(resource)]
                                                 : grid_.viaLimit.value_or(unlimited);
}

void GridFabric::uses(NetId net, const Route& route, std::vector<Use>& uses) const {
  const std::uint32_t wires = 2 * grid_.nodeCount();
  const Amount width = widths_[idx(net)], common = grid_.layers[0].use(width);
  const std::span<const StepId> steps = route.steps;
  const auto viasIn = [wires](std::span<const StepId> some) {
    std::uint32_t count = 0;
    for (const StepId step : some) count += idx(step) >= wires ? 1 : 0;
    return count;
  };
  // Vias mostly come last, and then the wires are copied without a test.
  if (const std::uint32_t vias = viasIn(steps); sameUseOnAllLayers_ && viasIn(steps.last(vias)) == vias) {
    const std::size_t first = uses.size();
    uses.resize(first + steps.size() - vias);
    std::transform(steps.begin(), steps.end() - vias, uses.data() + first, [common](StepId step) {
      return Use{ResourceId{idx(step)}, common};
    });
  } else {
    for (const StepId step : steps)
      if (idx(step) < wires)
        uses.push_back({ResourceId{idx(step)}, grid_.layers[decode_(step).first.layer].use(width)});
  }
  if (!grid_.viaLimit) return;

  const auto firstVia = static_cast<std::ptrdiff_t>(uses.size());
  for (const StepId step : route.steps) {
    if (idx(step) < wires) continue;
    const ResourceId allowance{wires + idx(step) % grid_.plane()};
    const auto known = std::ranges::find(uses.begin() + firstVia, uses.end(), allowance, &Use::resource);
    if (known == uses.end())
      uses.push_back({allowance, 1});
    else
      ++known->amount;
  }
}

/// Short nets have the fewest ways to go. In layer assignment, the low ones should go to the nets that
/// save the most vias for the wire that they put there.
std::int64_t GridFabric::priority(NetId net) const {
  if (guides_.empty()) return idealCosts_[idx(net)];
  const std::vector<StepId>& steps = guides_[idx(net)].steps;
  const auto bends =
      std::ranges::count_if(steps, [&](StepId step) { return idx(step) >= 4 * grid_.plane(); });
  return tileCost * static_cast<std::int64_t>(steps.size()) /
         static_cast<std::int64_t>(pinsOf(net).size() + bends + 1);
}

Cost GridFabric::costOf(std::span<const StepId> steps) const {
  const auto vias = std::ranges::count_if(
      steps, [wires = 2 * grid_.nodeCount()](StepId step) { return idx(step) >= wires; });
  return tileCost * (static_cast<Cost>(steps.size()) - vias) + grid_.viaCost * vias;
}

std::string GridFabric::resourceName(ResourceId resource) const {
  const auto [tile, axis] = decode_(StepId{idx(resource)});
  return chip_.edgeName(chip_.edgeOf(tile, axis));
}

std::shared_ptr<const Network> GridFabric::network() const {
  auto network = std::make_shared<Network>();
  const std::uint32_t nodes = grid_.nodeCount(), plane = grid_.plane();
  network->nodeCount = nodes;
  network->layers.clear();
  for (const Grid::WireLayer& layer : grid_.layers)
    network->layers.push_back({layer.minWidth, layer.spacing});
  for (std::uint32_t tile = 0; grid_.viaLimit && tile < plane; ++tile)
    network->limits.push_back(ResourceId{2 * nodes + tile});

  for (std::uint32_t node = 0; node < nodes; ++node) {
    const Tile t = decode_(StepId{node}).first;
    const auto layer = static_cast<std::uint8_t>(t.layer);
    const auto addWire = [&](std::uint32_t step, std::uint32_t next) {
      network->links.push_back({.a = NodeId{node},
                                .b = NodeId{next},
                                .step = StepId{step},
                                .resource = ResourceId{step},
                                .cost = tileCost,
                                .layer = layer});
    };
    network->places.push_back({t.x, t.y, t.layer});
    if (grid_.layers[layer].alongX && t.x + 1 < grid_.columns) addWire(node, node + 1);
    if (grid_.layers[layer].alongY && t.y + 1 < grid_.rows) addWire(nodes + node, node + grid_.columns);
    if (t.layer + 1 < grid_.layerCount()) {
      network->links.push_back({.a = NodeId{node},
                                .b = NodeId{node + plane},
                                .step = StepId{2 * nodes + node},
                                .cost = grid_.viaCost,
                                .firstLimit = grid_.viaLimit ? node % plane : 0,
                                .limitCount = grid_.viaLimit.has_value(),
                                .layer = layer,
                                .via = true});
    }
  }
  for (std::uint32_t n = 0; n < facts_.nets; ++n) {
    Network::NetPins& net = network->nets.emplace_back(Network::NetPins{.width = widths_[n]});
    if (viewOf(NetId{n}) > 0) net.barredLayers = chip_.nets[n].barredLayers;
    for (const Tile pin : pinsOf(NetId{n}))
      net.pins.push_back(NodeId{pin.layer * plane + pin.y * grid_.columns + pin.x});
  }
  return network;
}

}  // namespace tollway
