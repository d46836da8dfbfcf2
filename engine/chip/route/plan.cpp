#include "engine/chip/route/plan.hpp"

#include <algorithm>

#include "engine/methods/solve.hpp"

namespace tollway {
namespace {

/// Any run may take this much work, in nodes searched: about a tenth of a second.
constexpr double freeWork = 2e6;
/// What a sweep of `tuneForQuality` costs for each step of the routing, and the fewest sweeps that do any
/// good.
constexpr double deepSweepWork = 20;
constexpr int fewestDeepSweeps = 10;

Plan normalChipPlan() {
  Plan plan;
  plan.initial.presentFactor = 0.5;
  plan.price = {.search = {.margin = 8, .batch = 128},
                .sweeps = 6,
                .firstStep = 0.08,
                .lastStep = 0.12,
                .firstPresentFactor = 0.1,
                .lastPresentFactor = 0.25,
                .compound = 0.5,
                .markup = 0.25,
                .clamp = 2,
                .settled = 0.3,
                .revisit = 6};
  plan.minimax = {.search = {.margin = 16, .batch = 64},
                  .levelsFirst = false,
                  .patience = 60,
                  .stalledDepth = 0,
                  .step = 0.12,
                  .presentFactor = 0.3,
                  .fall = 0,
                  .sample = 4,
                  .growth = 1.01,
                  .work = 400};
  plan.polish = {.search = {.depth = 0, .margin = 4}, .passes = 1};
  return plan;
}

void tuneForSpeed(Plan& plan) {
  plan.price.search.margin = 4;
  plan.price.sweeps = 1;
  plan.price.firstPresentFactor = 0.25;
  plan.minimax.step = 0.25;
  plan.minimax.presentFactor = 1;
  plan.minimax.sample = 2;
  plan.minimax.growth = 1.02;
  plan.minimax.patience = 30;
  plan.polish.passes = 0;
}

void tuneForQuality(Plan& plan) {
  plan.price.search = {.depth = 1, .margin = 8, .batch = 64};
  plan.price.sweeps = 120;
  plan.price.firstStep = 0.06;
  plan.price.lastStep = 0.02;
  plan.price.firstPresentFactor = 0.1;
  plan.price.lastPresentFactor = 0.15;
  plan.price.markup = 0.05;
  plan.price.settled = 0.1;
  plan.minimax.search = {.depth = 1, .margin = 16, .batch = 32};
  plan.minimax.step = 0.03;
  plan.minimax.presentFactor = 0.15;
  plan.minimax.sample = 6;
  plan.minimax.patience = 200;
  plan.minimax.stalledDepth = 2;
  plan.minimax.work = 4000;
  plan.polish = {.search = {.depth = 3}, .passes = 4};
}

}  // namespace

Plan chipPlan(const MethodSettings& settings) {
  Plan plan = normalChipPlan();
  if (settings.effort == Effort::Fast) tuneForSpeed(plan);
  if (settings.effort == Effort::Best) tuneForQuality(plan);
  applySettings(settings, plan);
  return plan;
}

Plan layerPlan(const MethodSettings& settings) {
  Plan plan = normalChipPlan();
  plan.phases = {"initial", "minimax", "polish"};
  plan.seed = settings.seed;
  // The folded routes are known to fit, so overflow here only means that a layer is full.
  plan.initial.presentFactor = 100;
  // A net whose layers another of its batch has filled is searched again at once, which takes less time and
  // fewer vias than negotiating that overflow away.
  plan.initial.inOrder = true;
  plan.minimax.search.margin = 4;
  plan.minimax.presentFactor = 8;
  plan.minimax.step = 1;
  plan.polish = {.search = {.depth = 0, .margin = 1}, .passes = 1, .excess = 0.1};
  if (settings.effort == Effort::Fast) plan.polish.passes = 0;
  return plan;
}

bool mayRefine(const MethodSettings& settings) {
  return settings.method == "hybrid" && settings.effort == Effort::Normal && !settings.keep &&
         chipPlan(settings).phases == Plan().phases;
}

std::optional<Plan> refinementPlan(const MethodSettings& settings, double workDone, std::size_t steps) {
  if (!mayRefine(settings) || !settings.refine) return std::nullopt;
  const double sweeps = (freeWork - workDone) / (deepSweepWork * static_cast<double>(steps + 1));
  if (sweeps < fewestDeepSweeps) return std::nullopt;
  Plan plan = normalChipPlan();
  tuneForQuality(plan);
  plan.seed = settings.seed;
  plan.overflowWeights = settings.overflowWeights;
  plan.phases = {"price", "minimax", "polish"};
  plan.price.sweeps = std::min(plan.price.sweeps, static_cast<int>(sweeps));
  plan.minimax.patience = 20;
  plan.minimax.escapeLimit = 0;
  plan.polish = {.search = {.depth = 1}};
  return plan;
}

int steinerPasses(Effort effort) { return effort == Effort::Fast ? 0 : effort == Effort::Normal ? 1 : 4; }

}  // namespace tollway
