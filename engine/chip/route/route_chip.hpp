#pragma once

#include "engine/base/outcome.hpp"
#include "engine/chip/data/chip.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// Routes a chip. With `earlier`, changes that wiring as little as possible. Throws `Error` for a chip or
/// settings that make no sense.
Result<ChipWiring> routeChip(const Chip& chip, const MethodSettings& settings, Monitor& monitor,
                             const ChipWiring* earlier = nullptr);

/// Judges any router's wiring, under the settings' via cost, via limit and choice of nets.
Outcome checkWiring(const Chip& chip, const ChipWiring& wiring, const MethodSettings& settings);

}  // namespace tollway
