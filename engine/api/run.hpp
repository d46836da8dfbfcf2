#pragma once

#include <functional>

#include "engine/api/routing.hpp"
#include "engine/base/outcome.hpp"

namespace tollway {

/// Calls `job` with the threads and the time limit that the settings give, and adds the monitor's history
/// to the outcome that it returns.
void runUnder(const Settings& settings, Monitor& monitor, const std::function<Outcome&()>& job);

/// Routes a `Chip`, `PlacedChip`, `Graph`, `Switchbox`, `pcb::Board` or `layout::Layout`, on the threads and
/// within the time that the settings give. The result has the `wiring` and its `outcome`. A pointer to
/// earlier wiring may follow, to be changed as little as possible. Throws `Error` for a design or settings
/// that make no sense.
template <class Design, class... Earlier>
auto run(const Design& design, const Settings& settings, Monitor& monitor, const Earlier*... earlier) {
  decltype(route(design, settings, monitor)) result;
  runUnder(settings, monitor, [&]() -> Outcome& {
    result = route(design, settings, monitor, earlier...);
    return result.outcome;
  });
  return result;
}

template <class Design>
auto run(const Design& design, const Settings& settings = {}) {
  Monitor monitor;
  return run(design, settings, monitor);
}

}  // namespace tollway
