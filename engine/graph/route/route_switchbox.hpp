#pragma once

#include "engine/base/outcome.hpp"
#include "engine/graph/data/switchbox.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// Routes a switchbox, or a channel in the fewest rows that it can. With `earlier`, changes that wiring as
/// little as possible. Throws `Error` for a box or settings that make no sense.
Result<SwitchboxWiring> routeSwitchbox(const Switchbox& box, const MethodSettings& settings, Monitor& monitor,
                                       const SwitchboxWiring* earlier = nullptr);

/// Judges any router's wiring, under the settings' via cost and choice of nets.
Outcome checkWiring(const Switchbox& box, const SwitchboxWiring& wiring, const MethodSettings& settings);

}  // namespace tollway
