#include "engine/board/route/plan.hpp"

#include "engine/methods/solve.hpp"

namespace tollway {
namespace {

// Penalties for a conflict at one place, in steps. A via costs a hundred steps of the coarsest lattice.
constexpr double firstCrowding = 12;
/// Routes from the coarsest lattice have detours that a finer one does not need, and some heat melts those.
constexpr double refiningCrowding = 60;
/// Above this, a net would rather take any number of vias than ask another to move.
constexpr double mostCrowding = 300;
/// About a via, so that a connection trades two of them for one crossing.
constexpr double reheatCrowding = 100;
constexpr double fineReheatCrowding = 150;
constexpr int reheatPatience = 60;

void startAt(double crowding, MinimaxParams& params) {
  params.presentFactor = crowding;
  params.step = crowding / 2;
}

}  // namespace

Perseverance perseveranceAt(Effort effort) {
  if (effort == Effort::Fast) return {5, 0, 1.4, 0, 1, 4e7};
  return effort == Effort::Normal ? Perseverance{10, 4, 1.15, 2, 1, 1.5e8}
                                  : Perseverance{30, 12, 1.07, 6, 4, 1.5e9};
}

std::vector<Approach> approachesFor(const Perseverance& effort) {
  std::vector<Approach> approaches{{.fineness = 1, .orderly = true, .patience = effort.patience}};
  for (int start = 0; start <= effort.restarts; ++start) {
    approaches.push_back({.fineness = 2,
                          .fresh = start > 0,
                          .allLayers = start > 0,
                          .ample = start == 0,
                          .patience = 6 * effort.patience});
    for (const int fineness : {2, 4}) {
      approaches.push_back({.fineness = fineness,
                            .allLayers = true,
                            .shrinking = lattice::Shrinking::TracksAtJams,
                            .ample = false,
                            .faithful = true,
                            .patience = 6 * effort.patience});
    }
  }
  for (Approach& approach : approaches) {
    approach.growth = effort.growth;
    approach.reheats = approach.fineness > 2 ? 0 : effort.reheats;
    approach.polishPasses = approach.fineness > 2 ? 1 : effort.polishPasses;
  }
  return approaches;
}

/// On a lattice a crossing slides along a track as fast as prices rise under it, so the penalty has to do
/// most of the work. It grows slowly, as in an auction, so that of two nets the one that loses less gives
/// way.
Plan boardPlan(const BoardRunSettings& settings, const Approach& approach, std::size_t nets, bool guided) {
  // Nets of one board meet often, so a larger batch mostly finds routes that are stale by their turn.
  const SearchParams search{.margin = 16, .batch = std::clamp(static_cast<int>(nets / 16), 8, 32)};
  const double crowding = !guided ? firstCrowding : approach.faithful ? mostCrowding : refiningCrowding;
  Plan plan;
  plan.phases = {"initial", "minimax", "polish"};
  plan.initial = {.search = search, .presentFactor = guided ? mostCrowding : 3, .mustFinish = guided};
  plan.price.search = plan.minimax.search = plan.polish.search = search;
  plan.price.firstPresentFactor = crowding;
  plan.price.lastPresentFactor = mostCrowding;
  plan.price.firstStep = crowding / 3;
  plan.price.lastStep = mostCrowding / 3;
  plan.price.fall = 0.1;
  plan.minimax.levelsFirst = false;
  plan.minimax.escapeLimit = 0;
  plan.minimax.sample = 0;
  plan.minimax.patience = approach.patience;
  startAt(crowding, plan.minimax);
  plan.minimax.growth = approach.growth;
  plan.minimax.maxPresentFactor = mostCrowding;
  plan.minimax.work = 0;  // set once the routes are there to be counted
  plan.polish.search.margin = 48 / approach.fineness;
  plan.polish.search.batch *= 4;  // few of these moves spoil each other
  plan.polish.search.depth = 2;
  plan.polish.passes = approach.polishPasses;
  applySettings(settings, plan);
  return plan;
}

Plan reheatPlan(Plan plan, const Approach& approach) {
  startAt(approach.fineness > 1 ? fineReheatCrowding : reheatCrowding, plan.minimax);
  plan.minimax.patience = reheatPatience;
  return plan;
}

}  // namespace tollway
