#include "engine/board/grid/routing_grid.hpp"

#include <bit>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/board/grid/alignment.hpp"
#include "engine/board/grid/tree.hpp"
#include "engine/board/rules/exemptions.hpp"
#include "engine/board/rules/spokes.hpp"

namespace tollway::pcb {
namespace {

/// Each place takes about 15 bytes. A board that would need more gets a coarser lattice.
constexpr double maxPlaces = 24e6;
/// A zone is a plane if it covers this share of the board.
constexpr double planeShare = 0.25;
/// Room around the parts of a board that has no outline.
constexpr Coord openMargin = 5 * geo::millimetre;

/// Keeps a track that is meant to be outside an area from touching it by rounding.
constexpr Coord areaMargin = geo::micrometre;

Box areaOf(const Board& board) {
  return board.outline.empty() ? boundsOf(board).grown(openMargin) : geo::boundsOf(board.outline);
}

/// The layers that may carry tracks, and those where a net to route has a pour or a surface pad.
std::vector<LayerId> layersFor(const RoutingProblem& problem) {
  const Board& board = problem.board();
  LayerMask used = problem.trackLayers;
  const auto wanted = [&](BoardNetId net) { return std::ranges::binary_search(problem.nets, net); };
  for (const Zone& zone : board.zones) used |= wanted(zone.net) ? zone.layers : 0;
  for (const Pad& pad : board.pads) used |= pad.surface && wanted(pad.net) ? pad.layers() : 0;
  std::vector<LayerId> layers;
  for (const LayerId layer : board.layerIds())
    if (hasLayer(used, layer) || (used == 0 && layer == 0)) layers.push_back(layer);
  return layers;
}

BoardLattice latticeFor(const RoutingProblem& problem, const WireTypes& wireTypes, int layers,
                        Coord spacing) {
  if (problem.board().netCount() >= nobody - 1) throw Error("a board may have at most 65533 nets");
  Box area = areaOf(problem.board());
  if (const std::optional<Box>& window = problem.window) {
    area.low = {std::max(area.low.x, window->low.x), std::max(area.low.y, window->low.y)};
    area.high = {std::clamp(window->high.x, area.low.x, std::max(area.low.x, area.high.x)),
                 std::clamp(window->high.y, area.low.y, std::max(area.low.y, area.high.y))};
  }
  const auto vias = static_cast<int>(wireTypes.all().size()) - wireTypes.trackTypes();
  const double maps = wireTypes.trackTypes() * layers + vias;
  const double finest =
      std::max(std::sqrt(geo::real(area.width()) * geo::real(area.height()) * maps / maxPlaces),
               geo::real(std::max(area.width(), area.height())) / BoardLattice::maxLines);
  const Coord wanted =
      problem.pitch > 0 ? problem.pitch : (spacing + problem.subdivisions - 1) / problem.subdivisions;
  return {area, std::max(wanted, static_cast<Coord>(finest) + 1), layers};
}

/// The prices of channels are rounded down to these, as each takes a number among the pours.
constexpr std::array markups{1.25, 1.5, 2.0};
/// Beside another net's pad that needs thermal spokes, and beside one that was left short of them.
constexpr double spokeWeight = 3;
constexpr double starvedSpokeWeight = 24;

}  // namespace

bool isPlane(const Board& board, const Zone& zone, LayerId layer) {
  if (layer == 0 || layer == board.layerCount() - 1 || !hasLayer(zone.layers, layer)) return false;
  const Box area = areaOf(board);
  const double whole =
      board.outline.empty() ? geo::real(area.width()) * geo::real(area.height()) : geo::areaOf(board.outline);
  return geo::areaOf(zone.outline) >= planeShare * whole;
}

RoutingGrid::RoutingGrid(const RoutingProblem& problem)
    : problem_(problem),
      bgas_(findBgas(problem.board())),
      wireTypes_(problem, bgas_),
      boardLayers_(layersFor(problem)),
      spacing_(wireTypes_.reach(wireTypes_.at(wireTypes_.commonest()), wireTypes_.at(wireTypes_.commonest()),
                                boardLayers_[0])),
      lattice_(latticeFor(problem, wireTypes_, static_cast<int>(boardLayers_.size()), spacing_)),
      blockages_(lattice_, wireTypes_.trackTypes(),
                 static_cast<int>(wireTypes_.all().size()) - wireTypes_.trackTypes()) {
  alignLattice(lattice_, boardLayers_, problem, wireTypes_, bgas_);
  findPours();
  measureReaches();
  for (const Box& box : wireTypes_.tightPlaces()) blockages_.markTight(box, BlockageMap::ForTracks);
  for (const Bga& bga : bgas_)
    blockages_.markTight(bga.centres.grown(-lattice_.pitch() / 2), BlockageMap::ForVias);
  if (problem.neckDownScope == NeckDownScope::AllInCongestion)
    for (const Box& box : problem.congestedRegions) blockages_.markTight(box, BlockageMap::ForVias);
  const std::size_t layers = boardLayers_.size();
  parallelFor(wireTypes_.all().size() * layers, [&](std::size_t job) {
    const auto wireType = static_cast<WireTypeId>(job / layers);
    if (wireType == 0) drawPours(static_cast<int>(job));
    if (!blockages_.isVia(wireType))
      drawTracks(wireType, static_cast<int>(job % layers));
    else if (job % layers == 0)
      drawVias(wireType);
  });
  drawSpokeRooms();
}

GridLayerMask RoutingGrid::layersAmong(LayerMask layers) const {
  GridLayerMask among = 0;
  for (const GridLayer layer : lattice_.layerIds())
    among |= hasLayer(layers, boardLayers_[layer]) ? 1U << layer : 0;
  return among;
}

void RoutingGrid::findPours() {
  const Board& board = problem_.board();
  for (const GridLayer layer : lattice_.layerIds()) pours_.push_back({.layer = layer});
  for (int index = 0; index < std::ssize(board.zones); ++index) {
    const Zone& zone = board.zones[index];
    for (const GridLayer layer : lattice_.layerIds()) {
      if (zone.net == noNet || zone.teardrop || !hasLayer(zone.layers, boardLayers_[layer])) continue;
      auto pour = std::ranges::find_if(
          pours_, [&](const PourArea& p) { return p.layer == layer && p.net == zone.net; });
      if (pour == pours_.end() && pours_.size() > UINT8_MAX) continue;
      if (pour == pours_.end()) pour = pours_.insert(pour, {.layer = layer, .net = zone.net});
      pour->plane = pour->plane || isPlane(board, zone, boardLayers_[layer]);
      pour->zones.push_back(index);
    }
  }
}

/// The places of an area with a weight of its own, for the spokes of a net's pads on a layer.
std::optional<std::uint8_t> RoutingGrid::spokeArea(GridLayer layer, BoardNetId net, double weight) {
  const auto found = std::ranges::find_if(pours_, [&](const PourArea& pour) {
    return pour.layer == layer && pour.net == net && pour.spokeWeight == weight;
  });
  if (found != pours_.end()) return static_cast<std::uint8_t>(found - pours_.begin());
  if (pours_.size() > UINT8_MAX) return {};
  pours_.push_back({.layer = layer, .net = net, .spokeWeight = weight});
  return static_cast<std::uint8_t>(pours_.size() - 1);
}

void RoutingGrid::markUp(const Window& window, GridLayer layer, double share) {
  const auto beyond = std::ranges::upper_bound(markups, 1 + share);
  if (beyond == markups.begin()) return;
  const double markup = *(beyond - 1);
  std::array<std::optional<std::uint8_t>, UINT8_MAX + 1> marked;
  const auto markedUp = [&](std::uint8_t pour) {
    const PourArea area = pours_[pour];
    const auto found = std::ranges::find_if(pours_, [&](const PourArea& other) {
      return other.layer == area.layer && other.net == area.net && other.spokeWeight == area.spokeWeight &&
             other.markup == markup;
    });
    if (found != pours_.end()) return static_cast<std::uint8_t>(found - pours_.begin());
    if (pours_.size() > UINT8_MAX) return pour;
    pours_.emplace_back(area).markup = markup;
    return static_cast<std::uint8_t>(pours_.size() - 1);
  };
  for (int y = window.top; y <= std::min(window.bottom, lattice_.rows() - 1); ++y) {
    for (int x = window.left; x <= std::min(window.right, lattice_.columns() - 1); ++x) {
      const GridSite site = GridSite::at(x, y, layer);
      const std::uint8_t pour = blockages_.pours()[lattice_.node(site)];
      if (!marked[pour]) marked[pour] = markedUp(pour);
      blockages_.markPour(site, marked[pour].value_or(pour));
    }
  }
}

void RoutingGrid::drawSpokeRoom(const SpokeRoom& room, double weight) {
  const Pad& pad = board().pads[room.pad];
  const GridLayerMask layers = layersAmong(layerBit(room.layer));
  if (layers == 0 || !problem_.reaches(pad.bounds().grown(room.reach))) return;
  if (const std::optional<std::uint8_t> area = spokeArea(std::countr_zero(layers), pad.net, weight))
    blockages_.markPour(std::countr_zero(layers), pad.bounds().grown(room.reach), *area);
}

/// A plane is dear enough already.
void RoutingGrid::drawSpokeRooms() {
  const std::vector<std::vector<PadId>> pads = padsByNet(board());
  for (const PourArea& pour : std::vector(pours_)) {
    const LayerId layer = boardLayers_[pour.layer];
    for (const int zone : pour.plane ? std::vector<int>{} : pour.zones) {
      const Box bounds = geo::boundsOf(board().zones[zone].outline);
      for (const PadId id : pads[pour.net]) {
        const Pad& pad = board().pads[id];
        if (!hasLayer(pad.layers(), layer) || !bounds.contains(pad.at)) continue;
        const ThermalRelief relief = reliefOf(rules(), zone, id, layer);
        if (relief.connection == ZoneConnection::thermal && relief.minSpokes > 1)
          drawSpokeRoom({id, layer, roomForSpokes(board().zones[zone], relief) + spacing_ / 4}, spokeWeight);
      }
    }
  }
  for (const SpokeRoom& room : problem_.starved) drawSpokeRoom(room, starvedSpokeWeight);
}

void RoutingGrid::drawPours(GridLayer layer) {
  const std::vector<Zone>& all = board().zones;
  std::vector<std::pair<int, int>> zones;  // with their pours
  for (int pour = 0; pour < std::ssize(pours_); ++pour) {
    if (pours_[pour].layer != layer) continue;
    for (const int zone : pours_[pour].zones) zones.emplace_back(zone, pour);
  }
  std::ranges::stable_sort(zones, {}, [&](const auto& entry) { return all[entry.first].priority; });
  for (const auto& [zone, pour] : zones) blockages_.markPour(layer, all[zone].outline, pour);
}

void RoutingGrid::measureReaches() {
  // Two diagonal steps cross at this distance from their nodes, which must count as a conflict.
  const Coord least = lattice_.pitch() * 3 / 4;
  const auto spans = [](const WireType& wire, LayerId layer) {
    return !wire.isVia() || hasLayer(wire.via.layers(), layer);
  };
  for (const LayerId layer : boardLayers_) {
    for (const WireType& from : wireTypes_.all()) {
      for (const WireType& to : wireTypes_.all()) {
        reach_.push_back(
            spans(from, layer) && spans(to, layer) ? std::max(least, wireTypes_.reach(from, to, layer)) : 0);
      }
    }
  }
}

geo::Region RoutingGrid::openArea() const {
  const Board& board = problem_.board();
  return board.outline.empty() ? geo::Region{{geo::rectangle(areaOf(board)).core, {}}} : board.outline;
}

/// Opens the places at which the wire type's mask of areas is surely true, and no rule disallows it. `size`
/// is its width or diameter.
void RoutingGrid::openWhereAllowed(WireTypeId wireType, GridLayer layer, LayerMask layers, Coord size) {
  const WireType& wire = wireTypes_.at(wireType);
  const BoardNetId net = wire.sampleNets.front();
  const auto allowedUnder = [&](AreaMask mask) {
    if (!wire.isVia())
      return (rules().trackLayers(net, mask) & layers) != 0 &&
             !rules().disallows(trackAnywhere(net, layers, mask, size));
    return std::ranges::count(rules().viaTypes(net, mask), wire.via.kind, &ViaType::kind) > 0;
  };
  const auto& areas = rules().areas();
  const std::uint64_t relevant = wireTypes_.areaRulesFor(net).relevant;
  // A layer that takes none of the net's tracks stays open, as the net's pours conduct there.
  const bool onlyPours = !wire.isVia() && (rules().trackLayers(net, wire.areas) & layers) == 0;
  if ((relevant != 0 || !(wire.isVia() || onlyPours)) && !allowedUnder(wire.areas.value_or(0))) return;

  geo::Region open = openArea();
  std::vector<int> shut;
  for (std::uint64_t rest = relevant; rest != 0; rest &= rest - 1) {
    const int area = std::countr_zero(rest);
    if (wire.areas && (*wire.areas >> area & 1) != 0) {
      // Half a pitch more, as a node may have been nudged by that much.
      const Coord inset = (areas[area].enclosing ? size / 2 : 0) + lattice_.pitch() / 2;
      open = geo::intersect(open, geo::offset(regionOf(areas[area], layers), -inset));
    } else if (wire.areas || !allowedUnder(maskInside(rules(), area))) {
      shut.push_back(area);
    }
  }
  for (const AreaOverlap& overlap : wireTypes_.areaRulesFor(net).overlaps) {
    if (wire.areas || allowedUnder(overlap.mask)) continue;
    const auto near = [&](int area) {
      return geo::offset(regionOf(areas[area], layers), size / 2 + lattice_.pitch());
    };
    open = geo::subtract(open, geo::intersect(near(overlap.areas[0]), near(overlap.areas[1])));
  }
  blockages_.open(wireType, layer, open);
  for (const int area : shut) {
    for (const LayerShape& piece : areas[area].shapes)
      if ((piece.layers & layers) != 0)
        blockages_.reserve(wireType, layer, piece.shape, size / 2 + areaMargin, nobody);
  }
}

template <typename KeepAway>
void RoutingGrid::drawItems(WireTypeId wireType, GridLayer layer, LayerMask layers, KeepAway keepAway) {
  const WireType& wire = wireTypes_.at(wireType);
  const Coord size = wire.isVia() ? wire.via.diameter : std::ranges::max(wire.widths);
  const Coord farthest = rules().maxClearance() + size + 4 * lattice_.pitch();
  for (const Item& item : problem_.obstacles->items()) {
    if ((item.layers & layers) == 0 ||
        (problem_.window && !problem_.reaches(geo::boundsOf(item.shape).grown(farthest))))
      continue;
    const std::span<const BoardNetId> tied = tiedNetsOf(problem_.board(), item);
    if (item.kind == ItemKind::art && !tied.empty()) {
      // A place has one owner, so the tied nets keep only what their pads, which are drawn first, have
      // reserved.
      std::vector<Owner> spared;
      for (const BoardNetId net : tied) spared.push_back(ownerFor(net));
      const Coord ofTied = keepAway(tied.front(), item);
      const Coord ofOthers = keepAway(wireTypes_.foreignNet(wire, item.net, tied), item);
      if (ofTied != unconstrained) blockages_.reserve(wireType, layer, item.shape, ofTied, nobody);
      if (ofOthers > ofTied) blockages_.reserveSparing(wireType, layer, item.shape, ofOthers, spared);
      continue;
    }
    const Coord own = item.net == noNet ? unconstrained : keepAway(item.net, item);
    if (own != unconstrained) blockages_.reserve(wireType, layer, item.shape, own, nobody);
    Coord foreign = keepAway(wireTypes_.foreignNet(wire, item.net, tied), item);
    // A tied net may share an opening in the mask with the tie's pads, but keeps its clearance from them.
    if (!tied.empty()) foreign = std::max(foreign, keepAway(wireTypes_.foreignNet(wire, item.net), item));
    if (foreign > own) {
      const bool shared = item.net != noNet && !wire.forPair;
      blockages_.reserve(wireType, layer, item.shape, foreign, shared ? ownerFor(item.net) : nobody);
    }
  }
}

void RoutingGrid::drawTracks(WireTypeId wireType, GridLayer layer) {
  const LayerId boardLayer = boardLayers_[layer];
  const WireType& wire = wireTypes_.at(wireType);
  const geo::Region area = openArea();
  openWhereAllowed(wireType, layer, layerBit(boardLayer), wire.widths[boardLayer]);
  drawItems(wireType, layer, layerBit(boardLayer), [&](BoardNetId net, const Item& item) {
    return problem_.rules().trackKeepAway(net, wire.widths[boardLayer], boardLayer, item, wire.areas);
  });
  if (wire.forPair) {  // a pair is drawn beside its centre line, which must keep to the eight headings
    lattice_.forEachIn(
        geo::boundsOf(area), layer,
        [&](GridSite site) {
          if (lattice_.nudged(site)) blockages_.close(wireType, site);
        });
  }
}

void RoutingGrid::drawVias(WireTypeId wireType) {
  const ViaType& type = wireTypes_.at(wireType).via;
  const GridLayerMask layers = layersAmong(type.layers());
  if (std::popcount(layers) < 2) return;
  const GridLayer top = std::countr_zero(layers);
  const geo::Region area = openArea();
  openWhereAllowed(wireType, top, type.layers(), type.diameter);
  const AreaMask areas = wireTypes_.at(wireType).areas;
  drawItems(wireType, top, type.layers(), [&](BoardNetId net, const Item& item) {
    return problem_.rules().viaKeepAway(net, type, item, areas);
  });
  for (GridLayer layer = top + 1; layer < static_cast<int>(std::bit_width(layers)); ++layer) {
    lattice_.forEachIn(
        geo::boundsOf(area), layer,
        [&](GridSite site) {
          const GridSite above = GridSite::at(site.x, site.y, top);
          if ((lattice_.nudged(site) || lattice_.nudged(above)) &&
              lattice_.position(site) != lattice_.position(above))
            blockages_.close(wireType, site);
        });
  }
}

}  // namespace tollway::pcb
