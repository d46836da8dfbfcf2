#pragma once

#include "engine/analog/route/path_search.hpp"

namespace tollway::layout {

/// Joins a unit's terminals in the order of their spanning tree. Each search sees only what lies within
/// `margin` of a terminal and its neighbour, so the time is in step with the number of terminals. One that
/// finds no path under `ceiling` there is left out, so the result may be in pieces. `paths` is left confined
/// to the last such window.
Steps growLocally(const NetGraph& graph, CornerSearch& paths, int root, Coord margin, Cost ceiling);

}  // namespace tollway::layout
