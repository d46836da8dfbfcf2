#pragma once

#include <vector>

#include "engine/base/outcome.hpp"
#include "engine/graph/data/switchbox.hpp"

namespace tollway {

/// The status is `Routed` or `Incomplete`. `wanted` marks the nets that must be connected. An edge that a net
/// lists twice counts once. In the Manhattan model a via is a node where one net runs both ways, and is free.
Outcome checkSwitchbox(const Switchbox& box, const SwitchboxWiring& wiring, const std::vector<bool>& wanted);

}  // namespace tollway
