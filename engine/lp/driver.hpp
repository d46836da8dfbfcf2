#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/base/outcome.hpp"
#include "engine/base/run_settings.hpp"
#include "engine/lp/settings.hpp"
#include "engine/model/routing.hpp"

namespace tollway {

std::vector<std::string> lpMethodNames();
/// The LP solver's name and version, for `--version` and the summary.
std::string lpSolverName(std::string_view backEnd = "auto");

/// Runs `settings.method`, and leaves its prices in the ledger. Every net already has a first route.
void runLpMethod(Routing& routing, const RunSettings& settings, const LpSettings& own, Monitor& monitor,
                 Outcome& outcome);
/// Whether minimax and polish should follow the method.
bool lpMethodWantsRepair(const RunSettings& settings, const LpSettings& own);
/// Called between the two.
void lowerPricesForRepair(Routing& routing, const RunSettings& settings);
/// Adds those that the LP method reads, or with any other method those that `startPricesFromLp` does.
void noteLpSettings(const RunSettings& settings, const LpSettings& own, SettingsUsed& used);
/// Called before the price phase. Sets the ledger's prices from LP duals, if the settings ask for that.
void startPricesFromLp(Routing& routing, const RunSettings& settings, const LpSettings& own,
                       Monitor& monitor);

}  // namespace tollway
