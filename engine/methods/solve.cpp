#include "engine/methods/solve.hpp"

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/exact/driver.hpp"
#include "engine/lp/driver.hpp"
#include "engine/lp/lagrangian.hpp"
#include "engine/negotiate/initial.hpp"
#include "engine/negotiate/minimax.hpp"
#include "engine/negotiate/pack.hpp"
#include "engine/negotiate/polish.hpp"
#include "engine/negotiate/price.hpp"

namespace tollway {
namespace {

/// Alone, prices must do all the work, so they get more sweeps and end with a higher penalty.
constexpr int lagrangianSweepFactor = 4;
constexpr double lagrangianPenaltyFactor = 4;
/// `sequential` never comes back to a net, so overflow must be its last resort.
constexpr double sequentialPresentFactor = 1000;

void chooseMethod(const RunSettings& settings, Plan& plan) {
  const std::string& method = settings.method;
  if (method == "minimax") {
    plan.phases = {"initial", "minimax"};
    plan.initial.ranked = true;
    plan.minimax.levelsFirst = true;
    if (settings.asPrinted) plan.minimax.rounds = 0;
  } else if (method == "lagrangian") {
    plan.phases = {"initial", "price", "settle"};
    if (settings.asPrinted) plan.initial.presentFactor = 0;
    plan.price.sweeps *= lagrangianSweepFactor;
    plan.price.lastPresentFactor *= lagrangianPenaltyFactor;
  } else if (method == "sequential") {
    plan.phases = {"initial"};
    plan.initial.presentFactor = sequentialPresentFactor;
    plan.initial.search.batch = 1;
    plan.initial.search.depth = std::max(1, plan.initial.search.depth);
  }
}

/// Gives kept nets their routes back wherever that now costs no overflow.
void returnToKept(Routing& routing, const std::vector<std::pair<NetId, Route>>& kept) {
  for (const auto& [net, route] : kept) {
    if (routing.route(net) == route) continue;
    const std::int64_t overflow = routing.ledger().totalOverflow();
    Route moved = routing.route(net);
    routing.assign(net, route);
    if (routing.ledger().totalOverflow() > overflow || route.open > moved.open)
      routing.assign(net, std::move(moved));
  }
}

}  // namespace

void describeTuning(SettingList& list, Tuning& tuning) {
  Plan plan;
  const SettingList parameters = plan.parameters();
  for (const Setting& parameter : parameters.items()) {
    Setting& setting = list.add(parameter.key, tuning[parameter.key], parameter.help);
    setting.range(parameter.low, parameter.high).whole = parameter.whole;
    if (std::holds_alternative<bool*>(parameter.target)) setting.range(0, 1);
  }
}

std::vector<std::string> applyTuning(const Tuning& tuning, Plan& plan) {
  const SettingList parameters = plan.parameters();
  std::vector<std::string> unused;
  for (const auto& [key, value] : tuning) {
    if (!value) continue;
    const auto parameter = std::ranges::find(parameters.items(), key, &Setting::key);
    const auto write = [number = *value]<class Field>(Field* field) {
      if constexpr (std::is_arithmetic_v<Field>) *field = static_cast<Field>(number);
    };
    if (parameter == parameters.items().end())
      unused.push_back(key);
    else
      std::visit(write, parameter->target);
  }
  return unused;
}

void applySettings(const MethodSettings& settings, Plan& plan) {
  chooseMethod(settings, plan);
  plan.seed = settings.seed;
  plan.pack.scale(static_cast<int>(settings.effort));
  plan.overflowWeights = settings.overflowWeights;
  if (!settings.phases.empty()) plan.phases = settings.phases;
  if (plan.phases.front() != "initial") plan.phases.insert(plan.phases.begin(), "initial");
  if (!settings.ranks.empty()) plan.ranks = settings.ranks;
  const auto isLength = [](const std::string& rank) { return rank == "cost" || rank == "length"; };
  if (std::ranges::none_of(plan.ranks, isLength)) throw Error("ranks must include 'cost' or 'length'");

  applyTuning(settings.tuning, plan);
}

void runPhases(Routing& routing, const Plan& plan, const MethodSettings& settings, Monitor& monitor,
               Outcome& outcome) {
  std::vector<std::pair<NetId, Route>> kept;
  for (const NetId net : allNets(routing))
    if (routing.kept(net)) kept.emplace_back(net, routing.route(net));
  Negotiator negotiator(routing, monitor, plan.seed);
  if (plan.phases.empty() || plan.phases.front() != "initial") negotiator.endIteration();
  for (const std::string& phase : plan.phases) {
    if (phase != "initial" && monitor.stopped()) break;
    monitor.beginPhase(phase);
    if (phase == "initial") {
      routeInitially(negotiator, plan);
    } else if (phase == "price") {
      startPricesFromLp(routing, settings, settings.lp, monitor);
      std::optional<lp::DualWatch> dual;
      if (settings.method == "lagrangian" && !monitor.stopped()) dual.emplace(routing);
      priceNets(negotiator, plan, dual ? [&] { return dual->value(); } : std::function<double()>());
    } else if (phase == "minimax" || phase == "settle") {
      const MinimaxStats stats =
          phase == "settle" ? settle(negotiator, plan) : lowerOverflow(negotiator, plan);
      outcome.counters["minimax_moves"] += static_cast<double>(stats.moves);
      outcome.counters["escapes"] += static_cast<double>(stats.escapes);
      outcome.counters["price_rises"] += static_cast<double>(stats.rounds);
    } else if (phase == "pack") {
      negotiator.restoreBest();
      const PackStats stats = packNets(routing, plan.pack, plan.seed, monitor);
      negotiator.resume();
      outcome.counters["pack_sweeps"] += static_cast<double>(stats.sweeps);
      outcome.counters["pack_kicks"] += static_cast<double>(stats.kicks);
      outcome.counters["nodes_searched"] += static_cast<double>(stats.work);
    } else {
      polish(negotiator, plan);
    }
  }
  negotiator.restoreBest();
  returnToKept(routing, kept);
  outcome.counters["nodes_searched"] += static_cast<double>(negotiator.work());
}

void solve(Routing& routing, const Plan& plan, const MethodSettings& settings, Monitor& monitor,
           Outcome& outcome) {
  if (settings.method == "exact") {
    const auto negotiate = [&](const Plan& part) { runPhases(routing, part, settings, monitor, outcome); };
    return runExact(routing, plan, {settings, settings.exact, settings.lp.solver, negotiate}, monitor,
                    outcome);
  }
  if (!isLpMethod(settings) && !solvesDlAsPrinted(settings))
    return runPhases(routing, plan, settings, monitor, outcome);
  Plan part = plan;
  part.phases = {"initial"};
  runPhases(routing, part, settings, monitor, outcome);
  if (solvesDlAsPrinted(settings)) {
    monitor.beginPhase("price");
    if (!monitor.stopped()) lp::solveDlAsPrinted(routing, plan.price, monitor);
    return;
  }
  runLpMethod(routing, settings, settings.lp, monitor, outcome);
  if (!lpMethodWantsRepair(settings, settings.lp)) return;
  lowerPricesForRepair(routing, settings);
  part.phases = {"minimax", "polish"};
  runPhases(routing, part, settings, monitor, outcome);
}

bool isLpMethod(const RunSettings& settings) {
  return std::ranges::count(lpMethodNames(), settings.method) > 0;
}

bool solvesDlAsPrinted(const RunSettings& settings) {
  return settings.method == "lagrangian" && settings.asPrinted;
}

void keepRoutes(Routing& routing, std::vector<Route> routes, const MethodSettings& settings,
                Outcome& outcome) {
  for (const NetId net : allNets(routing)) {
    Route& route = routes[idx(net)];
    const std::string name = routing.fabric().netName(net);
    const bool locked = matchesAny(settings.locked, name);
    if (locked && route.open > 0) {
      throw Error("the net " + inQuotes(name) +
                  " is locked, but its kept route does not join its pins on the layers in use");
    }
    if (route.open > 0 && !settings.selects(name)) {
      outcome.warnings.push_back(
          "the net " + inQuotes(name) +
          " is left out, and its kept route no longer joins its pins: loose wire was dropped");
    }
    if (locked || !settings.selects(name))
      routing.lock(net, std::move(route));
    else if (route.open == 0 && settings.warmStart)
      routing.assign(net, std::move(route));
    else if (route.open == 0 && !settings.keepOnlyLocked)
      routing.keep(net, std::move(route));
  }
}

}  // namespace tollway
