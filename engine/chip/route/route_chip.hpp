#pragma once

#include "engine/base/outcome.hpp"
#include "engine/chip/data/chip.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// By layer: whether the settings, which number layers from 1, allow wire on it.
std::vector<bool> allowedLayers(const Chip& chip, const MethodSettings& settings);

/// Whether to look for a cut or prices that show why a chip does not fit.
enum class Proofs : std::uint8_t { Wanted, NotOfOverflow };

/// Routes a chip. With `earlier`, changes that wiring as little as possible. Throws `Error` for a chip or
/// settings that make no sense.
Result<ChipWiring> routeChip(const Chip& chip, const MethodSettings& settings, Monitor& monitor,
                             const ChipWiring* earlier = nullptr, Proofs proofs = Proofs::Wanted);

/// Judges any router's wiring, under the settings' via cost, via limit and choice of nets.
Outcome checkWiring(const Chip& chip, const ChipWiring& wiring, const MethodSettings& settings);

}  // namespace tollway
