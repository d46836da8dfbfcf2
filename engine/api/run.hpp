#pragma once

#include <functional>

#include "engine/api/routing.hpp"
#include "engine/base/outcome.hpp"

namespace tollway {

/// Calls `job` with the threads and the time limit that the settings give, and adds the monitor's history
/// to the outcome that it returns.
void runUnder(const Settings& settings, Monitor& monitor, const std::function<Outcome&()>& job);

}  // namespace tollway
