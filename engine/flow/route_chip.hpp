#pragma once

#include "engine/design/chip.hpp"
#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"

namespace tollway {

/// Routes a chip. With `earlier`, changes that wiring as little as possible. Throws `Error` for a chip or
/// settings that make no sense.
Result<ChipWiring> route(const Chip& chip, const Settings& settings, Monitor& monitor,
                         const ChipWiring* earlier = nullptr);

/// Judges any router's wiring, under the settings' via cost, via limit and choice of nets.
Outcome check(const Chip& chip, const ChipWiring& wiring, const Settings& settings);

}  // namespace tollway
