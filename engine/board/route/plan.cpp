#include "engine/board/route/plan.hpp"

#include "engine/methods/solve.hpp"

namespace tollway::pcb {
namespace {

// Present-congestion factors: the cost of a conflict at one place, in steps. A via costs a hundred steps of
// the coarsest grid.
constexpr double firstPresentFactor = 12;
/// Routes from the coarsest grid have detours that a finer one does not need. A factor below the maximum lets
/// nets cross for a while to drop them.
constexpr double refiningPresentFactor = 60;
/// Above this, a net would rather take any number of vias than ask another to move.
constexpr double maxPresentFactor = 300;
/// About a via, so that a connection trades two of them for one crossing.
constexpr double reheatPresentFactor = 100;
constexpr double fineReheatPresentFactor = 150;
constexpr int reheatPatience = 60;

void startAt(double presentFactor, MinimaxParams& params) {
  params.presentFactor = presentFactor;
  params.step = presentFactor / 2;
}

}  // namespace

EffortParams effortParamsFor(Effort effort) {
  if (effort == Effort::Fast) return {5, 0, 1.4, 0, 1, 4e7};
  return effort == Effort::Normal ? EffortParams{10, 4, 1.15, 2, 1, 1.5e8}
                                  : EffortParams{30, 12, 1.07, 6, 4, 1.5e9};
}

std::vector<PassParams> passesFor(const EffortParams& effort) {
  std::vector<PassParams> passes{
      {.subdivisions = 1, .alternateDirections = true, .patience = effort.patience}};
  for (int start = 0; start <= effort.restarts; ++start) {
    passes.push_back({.subdivisions = 2,
                      .fresh = start > 0,
                      .allLayers = start > 0,
                      .extraMargins = start == 0,
                      .patience = 6 * effort.patience});
    for (const int subdivisions : {2, 4}) {
      passes.push_back({.subdivisions = subdivisions,
                        .allLayers = true,
                        .neckDownScope = NeckDownScope::TracksInCongestion,
                        .extraMargins = false,
                        .keepRoutes = true,
                        .patience = 6 * effort.patience});
    }
  }
  for (PassParams& params : passes) {
    params.growth = effort.growth;
    params.reheats = params.subdivisions > 2 ? 0 : effort.reheats;
    params.polishPasses = params.subdivisions > 2 ? 1 : effort.polishPasses;
  }
  return passes;
}

/// Boards negotiate by PathFinder: the `minimax` phase runs without ranks or escapes, which leaves rip-up and
/// reroute under a history cost and a growing present-congestion factor. On a grid a crossing slides along a
/// track as fast as the history cost rises under it, so the present factor has to do most of the work. It
/// grows slowly, so that of two nets the one that loses less gives way.
Plan boardPlan(const BoardRunSettings& settings, const PassParams& params, std::size_t nets, bool guided) {
  // Nets of one board meet often, so a larger batch mostly finds routes that are stale by their turn.
  const SearchParams search{.margin = 16, .batch = std::clamp(static_cast<int>(nets / 16), 8, 32)};
  const double presentFactor = !guided             ? firstPresentFactor
                               : params.keepRoutes ? maxPresentFactor
                                                   : refiningPresentFactor;
  Plan plan;
  plan.phases = {"initial", "minimax", "polish"};
  plan.initial = {.search = search, .presentFactor = guided ? maxPresentFactor : 3, .mustFinish = guided};
  plan.price.search = plan.minimax.search = plan.polish.search = search;
  plan.price.firstPresentFactor = presentFactor;
  plan.price.lastPresentFactor = maxPresentFactor;
  plan.price.firstStep = presentFactor / 3;
  plan.price.lastStep = maxPresentFactor / 3;
  plan.price.fall = 0.1;
  plan.minimax.levelsFirst = false;
  plan.minimax.escapeLimit = 0;
  plan.minimax.sample = 0;
  plan.minimax.patience = params.patience;
  startAt(presentFactor, plan.minimax);
  plan.minimax.growth = params.growth;
  plan.minimax.maxPresentFactor = maxPresentFactor;
  plan.minimax.work = 0;  // set once the routes are there to be counted
  plan.polish.search.margin = 48 / params.subdivisions;
  plan.polish.search.batch *= 4;  // few of these moves spoil each other
  plan.polish.search.depth = 2;
  plan.polish.passes = params.polishPasses;
  applySettings(settings, plan);
  return plan;
}

Plan reheatPlan(Plan plan, const PassParams& params) {
  startAt(params.subdivisions > 1 ? fineReheatPresentFactor : reheatPresentFactor, plan.minimax);
  plan.minimax.patience = reheatPatience;
  return plan;
}

}  // namespace tollway::pcb
