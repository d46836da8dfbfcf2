#include "engine/methods/settings_used.hpp"

#include "engine/lp/driver.hpp"
#include "engine/methods/solve.hpp"

namespace tollway {
namespace {

/// Patterns of the parameters that a phase reads.
std::vector<std::string> parametersOf(const std::string& phase, const Plan& plan) {
  if (phase == "initial" && plan.initial.ranked)
    return {"initial.depth", "initial.margin", "initial.batch", "initial.ranked"};
  if (phase != "minimax" && phase != "settle") return {phase + ".*"};
  std::vector<std::string> keys{"minimax.depth", "minimax.margin", "minimax.batch", "minimax.work",
                                "minimax.rounds"};
  if (phase == "minimax")
    keys.insert(keys.end(), {"minimax.levels_first", "minimax.escape_limit", "minimax.compared"});
  if (plan.minimax.rounds > 0) {
    keys.insert(keys.end(),
                {"minimax.*patience", "minimax.stalled_depth", "minimax.far_rounds", "minimax.step",
                 "minimax.*crowding", "minimax.fall", "minimax.sample", "minimax.growth", "price.fall",
                 "price.clamp", "price.compound", "price.markup", "price.overflow_weight"});
  }
  return keys;
}

double numberIn(const Setting& parameter) {
  const auto read = []<class Field>(Field* field) {
    if constexpr (std::is_arithmetic_v<Field>) return static_cast<double>(*field);
    return 0.0;
  };
  return std::visit(read, parameter.target);
}

}  // namespace

SettingsUsed settingsUsedBy(Plan plan, const MethodSettings& settings) {
  SettingsUsed used;
  used.add({"method", "effort", "threads", "seed", "time_limit", "nets", "exclude", "layers"});
  if (settings.keep) used.add({"locked", "keep_only_locked"});
  if (settings.method == "minimax" || settings.method == "lagrangian") used.add({"as_printed"});
  if (settings.method == "exact") used.add({"exact.*", "lp.solver"});

  std::vector<std::string> patterns;
  if (isLpMethod(settings)) {
    plan.phases = {"initial"};
    if (lpMethodWantsRepair(settings, settings.lp)) plan.phases = {"initial", "minimax", "polish"};
  } else if (solvesDlAsPrinted(settings)) {
    plan.phases = {"initial"};
    patterns = {"price.sweeps", "price.depth", "price.overflow_weight"};
  } else {
    used.lists["phases"] = plan.phases;
  }
  const auto runs = [&](const char* phase) { return std::ranges::count(plan.phases, phase) > 0; };
  for (const std::string& phase : plan.phases)
    std::ranges::move(parametersOf(phase, plan), std::back_inserter(patterns));
  const SettingList parameters = plan.parameters();
  for (const Setting& parameter : parameters.items())
    if (matchesAny(patterns, parameter.key)) used.numbers[parameter.key] = numberIn(parameter);

  if (plan.initial.ranked || (runs("minimax") && (plan.minimax.levelsFirst || plan.minimax.escapeLimit > 0)))
    used.lists["ranks"] = plan.ranks;
  if (used.has("price.markup")) used.add({"price.overflow_weights"});
  if (runs("price")) used.add({"lp.start_prices"});
  if (isLpMethod(settings) || (runs("price") && settings.lp.startPrices))
    noteLpSettings(settings, settings.lp, used);
  return used;
}

}  // namespace tollway
