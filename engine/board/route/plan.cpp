#include "engine/board/route/plan.hpp"

namespace tollway::pcb {
namespace {

/// Above this, a net would rather take any number of vias than ask another to move.
constexpr double maxPresentFactor = 450;
/// A conflict that outlasts that is between nets with nowhere to go, and its price must not outgrow the
/// factor.
constexpr double lastPresentFactor = 1500;
/// First routes hardly heed each other, unless they follow a guide that keeps them apart.
constexpr double initialPresentFactor = 3;

}  // namespace

/// On a grid a crossing slides along a track as fast as the history cost rises under it, so the present
/// factor has to do most of the work. It grows slowly, so that of two nets the one that loses less gives way.
Plan boardPlan(Effort effort, const Negotiation& negotiation, std::size_t nets, bool guided) {
  const EffortParams params = effortParamsFor(effort);
  // Nets of one board meet often, so a larger batch mostly finds routes that are stale by their turn.
  const SearchParams search{.margin = negotiation.margin,
                            .batch = std::clamp(static_cast<int>(nets / 16), 8, 32)};
  Plan plan;
  plan.initial = {.search = search,
                  .presentFactor = guided ? maxPresentFactor : initialPresentFactor,
                  .mustFinish = false};
  plan.minimax.search = plan.polish.search = search;
  plan.price.fall = 0.1;
  plan.minimax.levelsFirst = false;
  plan.minimax.escapeLimit = 0;
  plan.minimax.sample = 0;
  plan.minimax.patience = static_cast<int>(negotiation.patience * params.patience);
  plan.minimax.presentFactor = negotiation.presentFactor;
  plan.minimax.step = negotiation.presentFactor * negotiation.step;
  plan.minimax.growth = params.growth;
  plan.minimax.maxPresentFactor = lastPresentFactor;
  plan.minimax.farRounds = 3;
  plan.minimax.work = 0;          // set once the routes are there to be counted
  plan.polish.search.batch *= 4;  // few of these moves spoil each other
  plan.polish.search.depth = effort == Effort::Best ? 2 : 1;
  plan.polish.search.margin *= effort == Effort::Best ? 3 : 1;
  plan.polish.passes = params.polishPasses;
  return plan;
}

}  // namespace tollway::pcb
