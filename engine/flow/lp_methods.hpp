#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tollway {

class Monitor;
class Routing;
struct Outcome;
struct Settings;

std::vector<std::string> lpMethodNames();
/// The LP solver's name and version, for `--version` and the summary.
std::string lpSolverName(std::string_view backEnd = "auto");

/// Runs `settings.method`, and leaves its prices in the ledger. Every net already has a first route.
void runLpMethod(Routing& routing, const Settings& settings, Monitor& monitor, Outcome& outcome);
/// Whether minimax and polish should follow the method.
bool lpMethodWantsRepair(const Settings& settings);
/// Called before the price phase. Sets the ledger's prices from LP duals, if the settings ask for that.
void startPricesFromLp(Routing& routing, const Settings& settings, Monitor& monitor);

}  // namespace tollway
