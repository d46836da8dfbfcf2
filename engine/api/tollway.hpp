#pragma once

/// Tollway as a library: build a design in memory, route it, follow its progress and cancel it.
/// docs/library.md has an example.

#include "engine/api/run.hpp"
#include "engine/base/error.hpp"
#include "engine/base/version.hpp"

namespace tollway {

/// Routes a `Chip`, `Graph`, `pcb::Board` or `layout::Layout`, on the threads and within the time that the
/// settings give. The result has the `wiring` and its `outcome`. A pointer to earlier wiring may follow, to
/// be changed as little as possible. Throws `Error` for a design or settings that make no sense.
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
