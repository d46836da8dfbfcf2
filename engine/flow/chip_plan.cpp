#include "engine/flow/chip_plan.hpp"

#include "engine/flow/solve.hpp"

namespace tollway {

Plan chipPlan(const Settings& settings) {
  Plan plan;
  plan.minimax.levelsFirst = false;
  applySettings(settings, plan);
  return plan;
}

Plan layerPlan(const Settings& settings) {
  Plan plan;
  plan.phases = {"initial", "minimax", "polish"};
  plan.seed = settings.seed;
  plan.initial.crowding = 100;
  plan.minimax.levelsFirst = false;
  plan.minimax.crowding = 4;
  plan.minimax.step = 1;
  plan.polish.passes = 1;
  plan.polish.search.depth = 0;
  return plan;
}

int steinerPasses(Effort effort) { return effort == Effort::Fast ? 0 : effort == Effort::Normal ? 1 : 4; }

}  // namespace tollway
