#include "engine/board/grid/routing_grid.hpp"

#include <bit>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/board/grid/alignment.hpp"
#include "engine/board/grid/tree.hpp"

namespace tollway::pcb {
namespace {

/// Each place takes about 15 bytes. A board that would need more gets a coarser lattice.
constexpr double maxPlaces = 24e6;
/// A zone is a plane if it covers this share of the board.
constexpr double planeShare = 0.25;
/// Room around the parts of a board that has no outline.
constexpr Coord openMargin = 5 * geo::millimetre;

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
  const Box area = areaOf(problem.board());
  const auto vias = static_cast<int>(wireTypes.all().size()) - wireTypes.trackTypes();
  const double maps = wireTypes.trackTypes() * layers + vias;
  const double finest =
      std::max(std::sqrt(geo::real(area.width()) * geo::real(area.height()) * maps / maxPlaces),
               geo::real(std::max(area.width(), area.height())) / BoardLattice::maxLines);
  const Coord wanted =
      problem.pitch > 0 ? problem.pitch : (spacing + problem.subdivisions - 1) / problem.subdivisions;
  return {area, std::max(wanted, static_cast<Coord>(finest) + 1), layers};
}

// Each weight multiplies the cost of a length of track, or of a via.
constexpr double neckDownWeight = 3;
constexpr double smallViaWeight = 12;
/// Blind, buried and micro vias make a board more expensive, so they are for where a through via will not go.
constexpr double specialViaWeight = 1.5;
/// Across a layer's preferred direction; a diagonal pays a third of the extra.
constexpr double wrongWayWeight = 3;
constexpr double alternatingWeight = 2;
/// Through another net's pour that is no plane, and on an inner layer typed `power` that has no pour.
constexpr double innerPourWeight = 1.5;
/// For a net with a pour under most of its pads, or with a plane, anywhere outside them.
constexpr double offPourWeight = 2;
constexpr double offPlaneWeight = 4;
/// A plane net's vias are cheap, so that each pad drops to the plane unless a neighbour is very near.
constexpr double dropWeight = 0.3;
/// For a pair's centre line, where it is one track.
constexpr double uncoupledWeight = 4;
/// For its vias: where there is room for two side by side, and where there is only room for one.
constexpr double pairedViasWeight = 3;
constexpr int looseViasWeight = 4;

/// In track spacings: what a corner of 45 and of 90 degrees is worth.
constexpr double cornerLength = 0.5;
constexpr double rightAngleLength = 2;
constexpr int pairCornerWeight = 3;

int weighted(double weight) { return static_cast<int>(std::lround(weight * plainWeight)); }

std::array<int, headings> stepCostsFor(Direction direction, double wrongWay) {
  std::array<int, headings> costs{};
  for (int heading = 0; heading < headings; ++heading) {
    const bool diagonal = heading % 2 == 1;
    const bool across = (headingX[heading] == 0) == (direction == Direction::horizontal);
    const double extra = direction == Direction::any ? 0
                         : diagonal                  ? (wrongWay - 1) / 3
                         : across                    ? wrongWay - 1
                                                     : 0;
    costs[heading] = static_cast<int>((diagonal ? diagonalCost : straightCost) * (1 + extra));
  }
  return costs;
}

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
    if (!blockages_.isVia(wireType))
      drawTracks(wireType, static_cast<int>(job % layers));
    else if (job % layers == 0)
      drawVias(wireType);
  });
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

template <typename KeepAway>
void RoutingGrid::drawItems(WireTypeId wireType, GridLayer layer, LayerMask layers, KeepAway keepAway) {
  const WireType& wire = wireTypes_.at(wireType);
  for (const Item& item : problem_.obstacles->items()) {
    // A net tie's own copper lies between its pads, which keep other nets away from it already.
    if ((item.layers & layers) == 0 || !tiedNetsOf(board(), item).empty()) continue;
    const Coord own = item.net == noNet ? unconstrained : keepAway(item.net, item);
    if (own != unconstrained) blockages_.reserve(wireType, layer, item.shape, own, nobody);
    const Coord foreign = keepAway(wireTypes_.foreignNet(wire, item.net), item);
    if (foreign > own) {
      const bool shared = item.net != noNet && !wire.forPair;
      blockages_.reserve(wireType, layer, item.shape, foreign, shared ? ownerFor(item.net) : nobody);
    }
  }
}

void RoutingGrid::drawTracks(WireTypeId wireType, GridLayer layer) {
  const Board& board = problem_.board();
  const LayerId boardLayer = boardLayers_[layer];
  const WireType& wire = wireTypes_.at(wireType);
  const geo::Region area = openArea();
  blockages_.open(wireType, layer, area, layer);
  std::vector<std::pair<int, int>> zones;  // with their pours
  for (int pour = 0; pour < std::ssize(pours_); ++pour) {
    if (pours_[pour].layer != layer) continue;
    for (const int zone : pours_[pour].zones) zones.emplace_back(zone, pour);
  }
  std::ranges::stable_sort(zones, {}, [&](const auto& entry) { return board.zones[entry.first].priority; });
  for (const auto& [zone, pour] : zones)
    blockages_.markPour(wireType, layer, board.zones[zone].outline, pour);
  drawItems(wireType, layer, layerBit(boardLayer), [&](BoardNetId net, const Item& item) {
    return problem_.rules().trackKeepAway(net, wire.widths[boardLayer], boardLayer, item);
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
  blockages_.open(wireType, top, area, 0);
  drawItems(wireType, top, type.layers(),
            [&](BoardNetId net, const Item& item) { return problem_.rules().viaKeepAway(net, type, item); });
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

double RoutingGrid::weightOffPours(BoardNetId net) const {
  const Board& board = problem_.board();
  Box covered;
  for (const PourArea& pour : pours_) {
    if (pour.net != net) continue;
    if (pour.plane) return offPlaneWeight;
    for (const int zone : pour.zones) covered.include(geo::boundsOf(board.zones[zone].outline));
  }
  if (covered.empty()) return 1;
  int balance = 0;
  for (const Pad& pad : board.pads) balance += pad.net != net ? 0 : covered.contains(pad.at) ? 1 : -3;
  return balance > 0 ? offPourWeight : 1;
}

void RoutingGrid::addViaOption(BoardCostModel& costModel, WireTypeId wireType, Owner owner, double weight,
                               bool onlyWhereTight) const {
  const ViaType& type = wireTypes_.at(wireType).via;
  const GridLayerMask layers = layersAmong(type.layers());
  if (std::popcount(layers) < 2) return;
  if (type.kind != ViaKind::through) weight *= specialViaWeight;
  costModel.vias.push_back(
      {.wireType = wireType,
       .owner = owner,
       .cost = std::max(straightCost, costOfLength(weight * geo::real(problem_.viaCost))),
       .top = std::countr_zero(layers),
       .bottom = static_cast<int>(std::bit_width(layers)) - 1,
       .onlyWhereTight = onlyWhereTight});
}

BoardCostModel RoutingGrid::costModelFor(BoardNetId net) const {
  const Board& board = problem_.board();
  const NetRules& netRules = wireTypes_.ofNet(net);
  const Owner owner = ownerFor(net);
  const double offPours = weightOffPours(net);
  BoardCostModel costModel{.tracks = {{netRules.track, owner}}, .pourWeights = {}};
  if (netRules.neckDown)
    costModel.tracks.push_back({*netRules.neckDown, owner, weighted(neckDownWeight), true});
  for (const WireTypeId via : netRules.vias)
    addViaOption(costModel, via, owner, offPours == offPlaneWeight ? dropWeight : 1, false);
  if (netRules.smallVia) addViaOption(costModel, *netRules.smallVia, owner, smallViaWeight, true);

  // The front has most of the surface pads in its way, so it takes the board's short direction.
  bool level = lattice_.columns() < lattice_.rows();
  for (const LayerId layer : boardLayers_) {
    const Direction inTurn = level ? Direction::horizontal : Direction::vertical;
    costModel.stepCosts.push_back(problem_.directions[layer] == Direction::any &&
                                          problem_.alternateDirections && lattice_.layers() > 1
                                      ? stepCostsFor(inTurn, alternatingWeight)
                                      : stepCostsFor(problem_.directions[layer], wrongWayWeight));
    level = !level;
  }
  const LayerMask allowed = problem_.trackLayers & problem_.rules().trackLayers(net);
  for (const PourArea& pour : pours_) {
    const LayerId layer = boardLayers_[pour.layer];
    const bool inner = layer > 0 && layer < board.layerCount() - 1;
    const bool reserved = pour.net != noNet || board.layers[layer].type == LayerType::power;
    const double weight = offPours * (pour.plane          ? problem_.planeCost
                                      : inner && reserved ? innerPourWeight
                                                          : 1);
    costModel.pourWeights.push_back(pour.net == net            ? plainWeight
                                    : hasLayer(allowed, layer) ? weighted(weight)
                                                               : 0);
  }
  costModel.turnCosts = {0, costOfLength(cornerLength * geo::real(spacing_)),
                         costOfLength(rightAngleLength * geo::real(spacing_))};
  return costModel;
}

BoardCostModel RoutingGrid::costModelFor(const Pair& pair, const PairRules& netRules) const {
  BoardCostModel costModel = costModelFor(pair.positive);
  TrackOption single = costModel.tracks.back();
  single.weight = weighted(uncoupledWeight);
  single.onlyWhereTight = false;
  costModel.tracks = {{netRules.track, anyone}, single};
  for (ViaOption& via : costModel.vias) via.cost *= looseViasWeight;
  if (netRules.via) {
    addViaOption(costModel, *netRules.via, anyone, pairedViasWeight, false);
    std::ranges::stable_sort(costModel.vias, {}, &ViaOption::cost);
  }
  for (int& cost : costModel.turnCosts) cost *= pairCornerWeight;
  return costModel;
}

}  // namespace tollway::pcb
