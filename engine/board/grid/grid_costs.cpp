#include <bit>
#include <cmath>

#include "engine/board/grid/routing_grid.hpp"
#include "engine/board/rules/track_shape.hpp"

/// What each step and via on the routing grid costs a net.
namespace tollway::pcb {
namespace {

// Each weight multiplies the cost of a length of track, or of a via.
constexpr double neckDownWeight = 3;
/// Just enough that a track does not change its wire type for nothing.
constexpr double areaTrackWeight = 1.1;
/// For a net whose vias a rule counts, and allows few of.
constexpr double scarceViaWeight = 8;
constexpr double smallViaWeight = 12;
/// Where all else has failed, it must cost less than the conflicts that it ends.
constexpr double lastResortViaWeight = 2;
/// Blind, buried and micro vias make a board more expensive, so they are for where a through via will not go.
constexpr double specialViaWeight = 1.5;
/// Across a layer's preferred direction; a diagonal pays a third of the extra.
constexpr double wrongWayWeight = 3;
/// The same where directions merely alternate, on two layers and on more.
constexpr double alternatingWeightOfTwo = 2;
constexpr double alternatingWeightOfMore = 1.5;
/// Through another net's pour that is no plane, on an inner layer typed `power` that has no pour, and through
/// the only side on which ground is poured.
constexpr double innerPourWeight = 1.5;
/// For a net with a pour under most of its pads, or with a plane, anywhere outside them.
constexpr double offPourWeight = 2;
constexpr double offPlaneWeight = 4;
/// A plane net's vias are cheap, so that each pad drops to the plane unless a neighbour is very near.
constexpr double dropWeight = 0.25;
/// For a supply's usual track, where it has a trunk to choose.
constexpr double besideTrunkWeight = 1.5;
/// A supply should rather change layers than go round, and a crystal's net or a switching node should not.
constexpr double supplyViaWeight = 0.2;
constexpr double quietViaWeight = 2;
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

/// No via can mend a ground that is poured on one side alone. With two sides and no plane, the one with fewer
/// surface pads can stay whole, but supplies, whose vias are cheap, would cut long slots in it.
bool RoutingGrid::isGroundToSpare(const PourArea& pour, NetRole crossing) const {
  if (problem_.intent == nullptr || pour.net == noNet || problem_.intent->roles[pour.net] != NetRole::ground)
    return false;
  const auto elsewhere = [&](const PourArea& other) {
    return other.net == pour.net && other.layer != pour.layer;
  };
  if (std::ranges::none_of(pours_, elsewhere)) return true;
  if (crossing != NetRole::supply || board().layerCount() != 2) return false;
  int balance = 0;
  for (const Pad& pad : board().pads)
    balance += !pad.surface ? 0 : hasLayer(pad.layers(), boardLayers_[pour.layer]) ? -4 : 1;
  return balance > 0;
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

void RoutingGrid::addViaOptions(BoardCostModel& costModel, BoardNetId net, double weight) const {
  if (const std::optional<Coord> most = maxViasOf(rules(), net)) {
    const auto left = *most - std::ranges::count(problem_.fixed->vias, net, &Via::net);
    if (left <= 0) return;
    if (left < 2 * std::ranges::count(board().pads, net, &Pad::net)) weight = scarceViaWeight;
  }
  const NetRules& netRules = wireTypes_.ofNet(net);
  for (const WireTypeId via : netRules.vias) addViaOption(costModel, via, ownerFor(net), weight, false);
  const bool lastResort = problem_.neckDownScope == NeckDownScope::AllInCongestion;
  if (netRules.smallVia)
    addViaOption(costModel, *netRules.smallVia, ownerFor(net),
                 lastResort ? lastResortViaWeight : smallViaWeight, true);
}

BoardCostModel RoutingGrid::costModelFor(BoardNetId net) const {
  const Board& board = problem_.board();
  const NetRules& netRules = wireTypes_.ofNet(net);
  const Owner owner = ownerFor(net);
  const double offPours = weightOffPours(net);
  BoardCostModel costModel{.tracks = {{netRules.track, owner}}, .pourWeights = {}};
  for (const WireTypeId track : netRules.areaTracks) {
    const WireType& wire = wireTypes_.at(track);
    const bool narrowed = wire.widths[0] < rules().trackWidth(net, 0, wire.areas).preferred;
    costModel.tracks.push_back({track, owner, weighted(narrowed ? neckDownWeight : areaTrackWeight)});
  }
  if (netRules.neckDown)
    costModel.tracks.push_back({*netRules.neckDown, owner, weighted(neckDownWeight), true});
  if (netRules.trunk) {
    for (TrackOption& track : costModel.tracks)
      track.weight = weighted(besideTrunkWeight * track.weight / plainWeight);
    costModel.tracks.insert(costModel.tracks.begin(), {*netRules.trunk, owner});
  }
  const NetRole role = problem_.intent == nullptr ? NetRole::signal : problem_.intent->roles[net];
  const double signalWeight = rules().pairOf(net) == none ? problem_.signalViaWeight : 1;
  addViaOptions(costModel, net,
                offPours == offPlaneWeight                           ? dropWeight
                : role == NetRole::supply || role == NetRole::ground ? supplyViaWeight
                : role == NetRole::signal                            ? signalWeight
                                                                     : signalWeight * quietViaWeight);

  // The front has most of the surface pads in its way, so it takes the board's short direction.
  const double alternating = lattice_.layers() > 2 ? alternatingWeightOfMore : alternatingWeightOfTwo;
  bool level = lattice_.columns() < lattice_.rows();
  for (const LayerId layer : boardLayers_) {
    const Direction inTurn = level ? Direction::horizontal : Direction::vertical;
    costModel.stepCosts.push_back(problem_.directions[layer] == Direction::any &&
                                          problem_.alternateDirections && lattice_.layers() > 1
                                      ? stepCostsFor(inTurn, alternating)
                                      : stepCostsFor(problem_.directions[layer], wrongWayWeight));
    level = !level;
  }
  const LayerMask allowed = problem_.trackLayers & wireTypes_.trackLayers(net);
  for (const PourArea& pour : pours_) {
    const LayerId layer = boardLayers_[pour.layer];
    const bool inner = layer > 0 && layer < board.layerCount() - 1;
    const bool reserved = pour.net != noNet || board.layers[layer].type == LayerType::power;
    const double markup = problem_.channelPrices ? pour.markup : 1;
    const double weight = markup * offPours *
                          (pour.spokeWeight > 0          ? pour.spokeWeight
                           : pour.plane                  ? problem_.planeCost
                           : inner && reserved           ? innerPourWeight
                           : isGroundToSpare(pour, role) ? innerPourWeight
                                                         : 1);
    costModel.pourWeights.push_back(pour.net == net            ? plainWeight
                                    : hasLayer(allowed, layer) ? weighted(weight)
                                                               : 0);
  }
  if (problem_.planeCost > innerPourWeight) costModel.planeWeight = weighted(offPours * problem_.planeCost);
  const TrackShapeRules shape = trackShapeRulesOf(rules(), net, boardLayers_[0]);
  // A short jog would have to be straightened afterwards, where there may be no room left.
  const double jog = geo::real(shape.minLength) + (shape.minAngle > 135 ? geo::real(spacing_) : 0);
  costModel.turnCosts = {0, costOfLength(cornerLength * geo::real(spacing_) + jog),
                         costOfLength(rightAngleLength * geo::real(spacing_) +
                                      (shape.any() ? 4 * jog + 4 * geo::real(spacing_) : 0))};
  costModel.branchesAtTerminals = shape.any();
  return costModel;
}

BoardCostModel RoutingGrid::costModelFor(const Pair& pair, const PairRules& netRules) const {
  BoardCostModel costModel = costModelFor(pair.positive);
  TrackOption single =
      costModel.tracks.back().onlyWhereTight ? costModel.tracks.back() : costModel.tracks.front();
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
