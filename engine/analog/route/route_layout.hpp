#pragma once

#include <vector>

#include "engine/analog/data/layout.hpp"
#include "engine/analog/route/cost_rules.hpp"
#include "engine/base/outcome.hpp"

namespace tollway::layout {

/// With `settings.keep`, `earlier` is the start, and each net's wiring stays unless the layout forces it to
/// change. Throws `Error` for settings that do not fit the layout.
LayoutResult routeLayout(const Layout& layout, const LayoutRunSettings& settings, Monitor& monitor,
                         const Wiring& earlier);
/// Judges any wiring from its rectangles alone.
Outcome checkWiring(const Layout& layout, const Wiring& wiring, const LayoutRunSettings& settings);

}  // namespace tollway::layout
