#pragma once

#include <vector>

#include "engine/board/grid/routing_grid.hpp"
#include "engine/board/grid/tree.hpp"
#include "engine/board/rules/connectivity.hpp"

namespace tollway::lattice {

/// The nodes at which a group of copper can be reached. `group` is of the brief's fixed wiring.
Terminal terminalOf(const Field& field, const pcb::Group& group);

/// Where a track that reaches the group at `site` should really end: a pad's centre, or on a track's own
/// line.
Point homeIn(const Field& field, const pcb::Group& group, Site site);

}  // namespace tollway::lattice
