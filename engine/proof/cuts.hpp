#pragma once

#include <optional>
#include <vector>

#include "engine/model/network.hpp"
#include "engine/model/routing.hpp"

namespace tollway {

/// Candidate cuts: sets of resources that seem to hold less than the nets that must cross them, the smallest
/// first. They prove nothing until they are checked against the design.
///
/// The links are joined from the least congested to the most, and the border of each region so formed is a
/// candidate. So are a grid's straight lines, and the minimum cuts round the worst links.
std::vector<std::vector<ResourceId>> candidateCuts(const Network& network, const Routing& routing);

/// A net whose pins cannot be joined by links that are wide enough for it, even with no other net there.
std::optional<NetId> severedNet(const Routing& routing);

}  // namespace tollway
