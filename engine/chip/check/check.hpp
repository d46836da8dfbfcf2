#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/base/outcome.hpp"
#include "engine/chip/data/chip.hpp"

namespace tollway {

struct ChipRules {
  double viaCost = 1;
  std::optional<Amount> viaLimit;
  std::vector<bool> wanted;  ///< the nets that must be connected
};

/// Scores the wiring as the ISPD contests did. The status is `Routed` or `Incomplete`.
Outcome checkChip(const Chip& chip, const ChipWiring& wiring, const ChipRules& rules);

/// `edges` are numbered as on layer 0, and stand for that edge on every layer. Returns the cut if the nets
/// that cannot avoid them need more than they hold.
std::optional<Cut> checkChipCut(const Chip& chip, std::span<const std::uint32_t> edges,
                                const ChipRules& rules);

}  // namespace tollway
