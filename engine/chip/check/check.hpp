#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "engine/base/outcome.hpp"
#include "engine/base/partition.hpp"
#include "engine/chip/data/chip.hpp"

namespace tollway {

struct ChipRules {
  double viaCost = 1;
  std::optional<Amount> viaLimit;
  std::vector<bool> wanted;  ///< the nets that must be connected
  bool connections = true;   ///< if not, only loads and lengths are judged
};

/// Scores the wiring as the ISPD contests did. The status is `Routed` or `Incomplete`.
Outcome checkChip(const Chip& chip, const ChipWiring& wiring, const ChipRules& rules);

/// By `Chip::edgeOf`, along X and Y.
std::vector<Amount> edgeLoads(const Chip& chip, const ChipWiring& wiring);
/// The nets that cross each of the edges marked.
std::map<std::uint32_t, std::vector<std::size_t>> netsOnEdges(const Chip& chip, const ChipWiring& wiring,
                                                              const std::vector<bool>& edges);

/// The tiles of one layer, in the groups that remain joined without these edges of layer 0.
Partition tilesApartFrom(const Chip& chip, std::span<const std::uint32_t> sortedEdges);

/// `edges` are numbered as on layer 0, and stand for that edge on every layer. Returns the cut if the nets
/// that cannot avoid them need more than they hold.
std::optional<Cut> checkChipCut(const Chip& chip, std::span<const std::uint32_t> edges,
                                const ChipRules& rules);

}  // namespace tollway
