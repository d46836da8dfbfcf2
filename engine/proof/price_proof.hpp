#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "engine/certificate/certificate.hpp"
#include "engine/model/network.hpp"
#include "engine/model/routing.hpp"

namespace tollway::proof {

struct ProofParams {
  int rounds = 10;                ///< of improving the prices before each pass: a tighter bound against time
  int passes = 1;                 ///< times that every net is bounded; each also finds better trees
  std::int64_t search = 200'000;  ///< labels for one large net: a tighter bound against time
  int refuteRounds = 30;          ///< of raising prices to prove that no routing exists
  std::int64_t refuteWork = INT64_MAX;  ///< nodes searched, after which no such round begins
};

/// A link's cost in the design's own length, before any rounding.
using LinkLength = std::function<double(const Network::Link&)>;

/// Ascends from the ledger's prices to a lower bound on every legal routing. The routing must have a network.
/// The claim is `Unroutable` if some net has no tree even alone. Returns nothing if it was stopped too early.
std::optional<Certificate> proveLowerBound(const Routing& routing, const LinkLength& lengthOf,
                                           const ProofParams& params, Monitor& monitor);

/// Looks for prices at which the nets must pay more than the capacities are worth. A price of 1 on each
/// resource of `cut` is tried first, if there are any.
std::optional<Certificate> proveUnroutable(const Routing& routing, const std::vector<ResourceId>& cut,
                                           const ProofParams& params, Monitor& monitor);

}  // namespace tollway::proof
