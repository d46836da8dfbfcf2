#pragma once

#include "engine/analog/data/layout.hpp"
#include "engine/base/outcome.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// In micrometres. Congestion is the share of the area that metal and its spacing take.
Scene sceneOf(const layout::Layout& design, const layout::Wiring& wiring, const Outcome& outcome,
              const std::vector<layout::PricedPlace>& prices);

}  // namespace tollway::report
