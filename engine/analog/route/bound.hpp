#pragma once

#include <optional>

#include "engine/analog/route/cost_rules.hpp"
#include "engine/analog/route/layout_fabric.hpp"
#include "engine/model/routing.hpp"

namespace tollway::layout {

/// What every complete routing on the fabric's lattice costs at least. Column generation finds the prices,
/// and each net is then bounded exactly under them. Nothing if `routing` leaves a net open, or on being
/// stopped.
std::optional<double> latticeBound(const LayoutFabric& fabric, const Routing& routing, Effort effort,
                                   Monitor& monitor);

/// No tree of the unit on the lattice costs less than this with the prices of its cells, provided that its
/// separate stretches keep their spacing from each other as from any other net's. `known` is what some tree
/// costs; the lower it is, the less there is to search. The budget trades time for large nets' bounds.
Cost boundOfUnit(const NetGraph& graph, std::span<const Cost> cellPrices, Cost known, std::int64_t budget);

}  // namespace tollway::layout
