#pragma once

#include <span>

#include "engine/analog/route/net_graph.hpp"

namespace tollway::layout {

/// No tree of the unit on the lattice costs less than this with the prices of its cells, provided that its
/// separate stretches keep their spacing from each other as from any other net's. `known` is what some tree
/// costs; the lower it is, the less there is to search. The budget trades time for large nets' bounds.
Cost boundOfUnit(const NetGraph& graph, std::span<const Cost> cellPrices, Cost known, std::int64_t budget);

}  // namespace tollway::layout
