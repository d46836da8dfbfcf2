#pragma once

#include <functional>

#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"

namespace tollway {

/// Calls `job` with the threads and the time limit that the settings give, and adds the monitor's history
/// to the outcome that it returns.
void runUnder(const Settings& settings, Monitor& monitor, const std::function<Outcome&()>& job);

}  // namespace tollway
