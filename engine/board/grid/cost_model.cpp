#include "engine/board/grid/cost_model.hpp"

namespace tollway::pcb {

CongestionCost::CongestionCost(const Tolls& tolls, const IndexSet& own, const IndexSet& listed, BarMode bar)
    : ledger_(tolls.ledger()),
      digests_(tolls.ledger().digests()),
      own_(own),
      listed_(listed),
      rate_(static_cast<int>(std::min(
          tolls.weights().presentFactor + tolls.weights().overflow + tolls.weights().atLevel, impassable))),
      priceMask_(tolls.weights().priced ? -1 : 0),
      level_(tolls.weights().level),
      barsListed_(bar == BarMode::Listed) {}

Cost costOf(const BlockageMap& blockages, const BoardCostModel& costModel, std::span<const GridStep> steps) {
  Cost cost = 0;
  int before = -1;
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const auto [site, wireType] = steps[i];
    if (blockages.isVia(wireType)) {
      cost += std::ranges::find(costModel.vias, wireType, &ViaOption::wireType)->cost;
      before = -1;
      continue;
    }
    const int heading = headingOf(site.x - steps[i - 1].site.x, site.y - steps[i - 1].site.y);
    const TrackOption& track = *std::ranges::find(costModel.tracks, wireType, &TrackOption::wireType);
    cost += costModel.stepCost(track, site.layer, heading, blockages.pours()[blockages.lattice().node(site)]);
    if (before >= 0) {
      const int turn = turnBetween(before, heading);
      cost += turn <= 2 ? costModel.turnCosts[turn] : turn * costModel.turnCosts[2];
    }
    before = heading;
  }
  return cost;
}

Cost tollOf(const BlockageMap& blockages, const CongestionCost& congestion, std::span<const GridStep> steps) {
  Cost toll = 0;
  forEachPlace(blockages, steps, [&](std::uint32_t place) { toll += congestion.toll(place); });
  return toll;
}

}  // namespace tollway::pcb
