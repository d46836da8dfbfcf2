#pragma once

#include "engine/analog/route/tree.hpp"

namespace tollway::layout {

/// The rectangles of a tree, for the unit's own net. One that is its own image gets both halves.
NetWiring drawTree(const Layout& layout, const NetGraph& graph, const Steps& steps);

}  // namespace tollway::layout
