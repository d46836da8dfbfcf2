#pragma once

#include "engine/base/outcome.hpp"
#include "engine/model/routing.hpp"

namespace tollway {

/// Adds the hot spots with their nets, and the prices.
void describeCongestion(const Routing& routing, Outcome& outcome);

/// The state of every resource. `nameOf` must not need the fabric, which it outlives.
std::shared_ptr<const ResourceUsage> resourceUsage(const Routing& routing,
                                                   std::function<std::string(std::uint32_t)> nameOf,
                                                   std::vector<int> grid = {});

/// Joins the checker's figures with what the solvers found, and says `Unroutable` if they found a cut.
Outcome conclude(Outcome checked, Outcome found, const Routing& routing);

}  // namespace tollway
