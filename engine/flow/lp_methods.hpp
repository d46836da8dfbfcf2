#pragma once

#include <string>
#include <vector>

namespace tollway {

class Monitor;
class Routing;
struct Outcome;
struct Settings;

std::vector<std::string> lpMethodNames();
/// The LP solver's name and version, for `--version` and the summary.
std::string lpSolverName();

/// Runs `settings.method`. Every net already has a first route.
void runLpMethod(Routing& routing, const Settings& settings, Monitor& monitor, Outcome& outcome);
/// Called before the price phase. Sets the ledger's prices from LP duals, if the settings ask for that.
void startPricesFromLp(Routing& routing, const Settings& settings, Monitor& monitor);

}  // namespace tollway
