#include "engine/analog/route/layout_fabric.hpp"

#include <fmt/format.h>

#include "engine/analog/route/drawing.hpp"

namespace tollway::layout {
namespace {

TrackLattice latticeFor(const Layout& layout, std::vector<NetOrPair>& units, const Wiring& fixedWiring,
                        const FabricParams& params) {
  std::vector<NetRect> metal = allMetal(layout, fixedWiring);
  Tracks tracks = layTracks(layout, units, metal, params.tightSpots);
  return {layout, std::move(tracks), units, metal, params.usableLayers};
}

}  // namespace

LayoutFabric::LayoutFabric(const Layout& layout, const CostModel& costs, const std::vector<bool>& wanted,
                           const Wiring& fixedWiring, const FabricParams& params)
    : layout_(withWidthsOnGrid(layout)),
      trees_(params.trees),
      units_(unitsOf(layout_, wanted)),
      lattice_(latticeFor(layout_, units_, fixedWiring, params)) {
  graphs_.reserve(units_.size());
  Cost maxRate = 1;
  Cost typicalStep = 0;
  for (const NetOrPair& unit : units_) {
    const NetGraph& graph = graphs_.emplace_back(layout_, lattice_, costs, unit);
    Cost cheapestRate = infiniteCost;
    Cost maxTurn = 0;
    for (int layer = 0; layer < layout.layerCount(); ++layer) {
      const CostModel::RateRange& range = graph.range(layer);
      maxRate = std::max(maxRate, range.maxRate);
      cheapestRate = std::min({cheapestRate, range.horizontal, range.vertical});
      maxTurn = std::max({maxTurn, range.via, range.corner});
    }
    // A detour is mostly vias and corners where those are expensive, so prices must rise on their scale.
    constexpr Cost stepsToATurn = 4;
    typicalStep += std::max(cheapestRate * trackPitch(), maxTurn / stepsToATurn);
  }
  constexpr Cost maxUnit = Cost{1} << 22;  // leaves prices room to rise in 32 bits
  facts_ = {.nets = units_.size(),
            .resources = lattice_.cellCount(),
            .unitCost = std::clamp<Cost>(typicalStep / std::max<Cost>(std::ssize(units_), 1), 1, maxUnit),
            .costPerLength = geo::real(costs.unit()),
            .maxStepCost = static_cast<Cost>(termCount) * maxRate * trackPitch(),
            .longestPath = 2 * (lattice_.columns() + lattice_.rows())};
}

std::unique_ptr<Searcher> LayoutFabric::searcher() const {
  return std::make_unique<LayoutSearcher>(lattice_, graphs_, trackPitch(), trees_);
}

void LayoutFabric::uses(NetId net, const Route& route, std::vector<Use>& uses) const {
  std::vector<std::uint64_t> ranges;
  graph(net).forEachRowOfCells(
      route.steps, [&](std::uint64_t first, std::uint32_t end) { ranges.push_back(first << 32 | end); });
  std::ranges::sort(ranges);
  std::uint32_t next = 0;
  for (const std::uint64_t range : ranges) {
    next = std::max(next, static_cast<std::uint32_t>(range >> 32));
    for (; next < static_cast<std::uint32_t>(range); ++next) uses.push_back({ResourceId{next}, 1});
  }
}

std::int64_t LayoutFabric::priority(NetId net) const {
  Box box;
  LineRange layers{layout_.layerCount(), 0};
  for (const PinGroup& terminal : unit(net).terminals) {
    for (const Rect& rect : terminal.rects) {
      box.include(overlapOf(rect.box, layout_.area));
      layers = {std::min(layers.begin, rect.layer), std::max(layers.end, rect.layer + 1)};
    }
  }
  const Coord pitch = layout_.pitch();
  return box.empty() ? 0
                     : (box.width() / pitch + 1) * (box.height() / pitch + 1) * (layers.end - layers.begin);
}

std::string LayoutFabric::resourceName(ResourceId cell) const {
  const Rect place = lattice_.placeOf(cell);
  return fmt::format("{} at ({}, {})", layout_.layers[place.layer].name, place.box.low.x, place.box.low.y);
}

void LayoutFabric::draw(NetId net, const Route& route, Wiring& wiring) const {
  const NetOrPair& drawn = unit(net);
  NetWiring result = drawTree(layout_, graph(net), route.steps);
  if (drawn.symmetry) wiring[drawn.twin()] = mirrored(result, *drawn.symmetry);
  wiring[drawn.net] = std::move(result);
}

}  // namespace tollway::layout
