#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "engine/base/cost.hpp"
#include "engine/base/outcome.hpp"

namespace tollway {

/// Adds up the overflow, and lists the worst resources as hot spots that have no nets yet.
void tallyOverflow(std::span<const std::int64_t> loads,
                   const std::function<std::int64_t(std::uint32_t)>& capacity,
                   const std::function<std::string(std::uint32_t)>& name, Outcome& outcome);
/// Names the net on the hot spot with this id, if there is one.
void blameNet(std::uint32_t resource, const std::string& net, Outcome& outcome);
void reportOpenNet(const std::string& net, Outcome& outcome);
/// Makes the status `Incomplete`.
void reportWrongLayer(const std::string& net, Outcome& outcome);
/// `Routed` if nothing is open or over its capacity.
void settleStatus(Outcome& outcome);

}  // namespace tollway
