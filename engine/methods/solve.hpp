#pragma once

#include "engine/base/outcome.hpp"
#include "engine/methods/settings.hpp"
#include "engine/model/routing.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway {

/// The user's values for `Plan::parameters`, by key.
using Tuning = decltype(RunSettings::tuning);

/// Lists each parameter as a setting that has no value until the user gives one.
void describeTuning(SettingList& list, Tuning& tuning);
/// Sets the parameters that have a value. Returns the keys that have one and name no parameter.
std::vector<std::string> applyTuning(const Tuning& tuning, Plan& plan);

/// Turns a plan for `hybrid` into one for the method asked for, and lays the user's own parameters over it.
void applySettings(const MethodSettings& settings, Plan& plan);

/// Runs the plan's phases in order, and ends in the best state seen. Counts go to `outcome.counters`.
void runPhases(Routing& routing, const Plan& plan, const MethodSettings& settings, Monitor& monitor,
               Outcome& outcome);

/// Runs whichever method the settings name, on any fabric.
void solve(Routing& routing, const Plan& plan, const MethodSettings& settings, Monitor& monitor,
           Outcome& outcome);

bool isLpMethod(const RunSettings& settings);
bool solvesDlAsPrinted(const RunSettings& settings);

/// Starts from an earlier result. Whole routes are kept, or locked where the settings say so or leave the
/// net out; the others are left to be routed.
void keepRoutes(Routing& routing, std::vector<Route> routes, const MethodSettings& settings,
                Outcome& outcome);

}  // namespace tollway
