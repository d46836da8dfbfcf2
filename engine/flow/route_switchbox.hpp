#pragma once

#include "engine/design/graph.hpp"
#include "engine/design/outcome.hpp"
#include "engine/design/switchbox.hpp"
#include "engine/flow/settings.hpp"

namespace tollway {

/// Routes a switchbox, or a channel in the fewest rows that it can. With `earlier`, changes that wiring as
/// little as possible. Throws `Error` for a box or settings that make no sense.
Result<SwitchboxWiring> route(const Switchbox& box, const Settings& settings, Monitor& monitor,
                              const SwitchboxWiring* earlier = nullptr);

/// Judges any router's wiring, under the settings' via cost and choice of nets.
Outcome check(const Switchbox& box, const SwitchboxWiring& wiring, const Settings& settings);

/// The graph that an outcome's resources and certificate refer to, with the wiring on it. Its vias already
/// have their cost, so `settings` have none.
struct SwitchboxAsGraph {
  Graph graph;
  GraphWiring wiring;
  Settings settings;
};
SwitchboxAsGraph asGraph(const Switchbox& box, const SwitchboxWiring& wiring, const Settings& settings);

}  // namespace tollway
