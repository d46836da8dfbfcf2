// The part of Field that says what each move costs a net.

#include <bit>

#include "engine/board/grid/routing_grid.hpp"

namespace tollway::lattice {
namespace {

// Each weight multiplies the cost of a length of track, or of a via.
constexpr double neckWeight = 3;
constexpr double smallViaWeight = 12;
/// Blind, buried and micro vias make a board dearer, so they are for where a through via will not go.
constexpr double specialViaWeight = 1.5;
/// Across a layer's preferred direction; a diagonal pays a third of the extra.
constexpr double wrongWayWeight = 3;
constexpr double orderlyWeight = 2;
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

std::array<int, headings> stepCostsFor(pcb::Direction direction, double wrongWay) {
  std::array<int, headings> costs{};
  for (int heading = 0; heading < headings; ++heading) {
    const bool diagonal = heading % 2 == 1;
    const bool across = (headingX[heading] == 0) == (direction == pcb::Direction::horizontal);
    const double extra = direction == pcb::Direction::any ? 0
                         : diagonal                       ? (wrongWay - 1) / 3
                         : across                         ? wrongWay - 1
                                                          : 0;
    costs[heading] = static_cast<int>((diagonal ? diagonalCost : straightCost) * (1 + extra));
  }
  return costs;
}

}  // namespace

double Field::weightOffPours(int net) const {
  const pcb::Board& board = brief_.board();
  Box covered;
  for (const Pour& pour : pours_) {
    if (pour.net != net) continue;
    if (pour.plane) return offPlaneWeight;
    for (const int zone : pour.zones) covered.include(geo::boundsOf(board.zones[zone].outline));
  }
  if (covered.empty()) return 1;
  int balance = 0;
  for (const pcb::Pad& pad : board.pads) balance += pad.net != net ? 0 : covered.contains(pad.at) ? 1 : -3;
  return balance > 0 ? offPourWeight : 1;
}

void Field::addViaOption(Traveller& traveller, Profile profile, Owner owner, double weight,
                         bool onlyWhereTight) const {
  const pcb::ViaType& type = outfits_.size(profile).via;
  const std::uint32_t layers = layersAmong(type.layers());
  if (std::popcount(layers) < 2) return;
  if (type.kind != pcb::ViaKind::through) weight *= specialViaWeight;
  traveller.vias.push_back({.profile = profile,
                            .owner = owner,
                            .cost = std::max(straightCost, costOfLength(weight * geo::real(brief_.viaCost))),
                            .top = std::countr_zero(layers),
                            .bottom = static_cast<int>(std::bit_width(layers)) - 1,
                            .onlyWhereTight = onlyWhereTight});
}

Traveller Field::travellerFor(int net) const {
  const pcb::Board& board = brief_.board();
  const Outfit& outfit = outfits_.ofNet(net);
  const Owner owner = ownerFor(net);
  const double offPours = weightOffPours(net);
  Traveller traveller{.tracks = {{outfit.track, owner}}, .pourWeights = {}};
  if (outfit.neck) traveller.tracks.push_back({*outfit.neck, owner, weighted(neckWeight), true});
  for (const Profile via : outfit.vias)
    addViaOption(traveller, via, owner, offPours == offPlaneWeight ? dropWeight : 1, false);
  if (outfit.smallVia) addViaOption(traveller, *outfit.smallVia, owner, smallViaWeight, true);

  // The front has most of the surface pads in its way, so it takes the board's short direction.
  bool level = lattice_.columns() < lattice_.rows();
  for (const int layer : boardLayers_) {
    const pcb::Direction inTurn = level ? pcb::Direction::horizontal : pcb::Direction::vertical;
    traveller.stepCosts.push_back(brief_.directions[layer] == pcb::Direction::any && brief_.orderly &&
                                          lattice_.layers() > 1
                                      ? stepCostsFor(inTurn, orderlyWeight)
                                      : stepCostsFor(brief_.directions[layer], wrongWayWeight));
    level = !level;
  }
  const pcb::LayerMask allowed = brief_.trackLayers & brief_.rules().trackLayers(net);
  for (const Pour& pour : pours_) {
    const int layer = boardLayers_[pour.layer];
    const bool inner = layer > 0 && layer < board.layerCount() - 1;
    const bool spoken = pour.net != pcb::none || board.layers[layer].type == pcb::LayerType::power;
    const double weight = offPours * (pour.plane ? brief_.planeCost : inner && spoken ? innerPourWeight : 1);
    traveller.pourWeights.push_back(pour.net == net                 ? plainWeight
                                    : pcb::hasLayer(allowed, layer) ? weighted(weight)
                                                                    : 0);
  }
  traveller.turnCosts = {0, costOfLength(cornerLength * geo::real(spacing_)),
                         costOfLength(rightAngleLength * geo::real(spacing_))};
  return traveller;
}

Traveller Field::travellerFor(const pcb::Pair& pair, const PairOutfit& outfit) const {
  Traveller traveller = travellerFor(pair.positive);
  TrackOption single = traveller.tracks.back();
  single.weight = weighted(uncoupledWeight);
  single.onlyWhereTight = false;
  traveller.tracks = {{outfit.track, anyone}, single};
  for (ViaOption& via : traveller.vias) via.cost *= looseViasWeight;
  if (outfit.via) {
    addViaOption(traveller, *outfit.via, anyone, pairedViasWeight, false);
    std::ranges::stable_sort(traveller.vias, {}, &ViaOption::cost);
  }
  for (int& cost : traveller.turnCosts) cost *= pairCornerWeight;
  return traveller;
}

}  // namespace tollway::lattice
