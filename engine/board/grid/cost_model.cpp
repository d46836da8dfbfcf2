#include "engine/board/grid/cost_model.hpp"

namespace tollway::lattice {

Tariff::Tariff(const Tolls& tolls, const PlaceSet& own, const PlaceSet& listed, Bar bar)
    : gauges_(tolls.ledger().resourceStates()),
      own_(own),
      listed_(listed),
      rate_(static_cast<int>(std::min(
          tolls.weights().presentFactor + tolls.weights().overflow + tolls.weights().atLevel, impassable))),
      priceMask_(tolls.weights().priced ? -1 : 0),
      level_(tolls.weights().level),
      barsListed_(bar == Bar::Listed) {}

Cost costOf(const Terrain& terrain, const Traveller& traveller, std::span<const Step> steps) {
  Cost cost = 0;
  int before = -1;
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const auto [site, profile] = steps[i];
    if (terrain.isVia(profile)) {
      cost += std::ranges::find(traveller.vias, profile, &ViaOption::profile)->cost;
      before = -1;
      continue;
    }
    const int heading = headingOf(site.x - steps[i - 1].site.x, site.y - steps[i - 1].site.y);
    const TrackOption& track = *std::ranges::find(traveller.tracks, profile, &TrackOption::profile);
    cost += traveller.stepCost(track, site.layer, heading, terrain.at(profile, site).pour);
    if (before >= 0) {
      const int turn = turnBetween(before, heading);
      cost += turn <= 2 ? traveller.turnCosts[turn] : turn * traveller.turnCosts[2];
    }
    before = heading;
  }
  return cost;
}

Cost tollOf(const Terrain& terrain, const Tariff& tariff, std::span<const Step> steps) {
  Cost toll = 0;
  forEachPlace(terrain, steps, [&](std::uint32_t place) { toll += tariff.toll(place); });
  return toll;
}

}  // namespace tollway::lattice
