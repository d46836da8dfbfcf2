#pragma once

#include <optional>

#include "engine/analog/route/layout_fabric.hpp"
#include "engine/analog/route/settings.hpp"
#include "engine/model/routing.hpp"

namespace tollway::layout {

/// What every complete routing on the fabric's lattice costs at least. Column generation finds the prices,
/// and each net is then bounded exactly under them. Nothing if `routing` leaves a net open, or on being
/// stopped.
std::optional<double> latticeBound(const LayoutFabric& fabric, const Routing& routing, Effort effort,
                                   Monitor& monitor);

}  // namespace tollway::layout
