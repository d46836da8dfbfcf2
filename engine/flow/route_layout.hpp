#pragma once

#include <vector>

#include "engine/design/layout.hpp"
#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"

namespace tollway::layout {

struct LayoutResult {
  Wiring wiring;
  Outcome outcome;
  std::vector<PricedPlace> prices;
};

/// With `settings.keep`, `earlier` is the start, and each net's wiring stays unless the layout forces it to
/// change. Throws `Error` for settings that do not fit the layout.
LayoutResult route(const Layout& layout, const Settings& settings, Monitor& monitor,
                   const Wiring& earlier = {});
/// As for the other designs: earlier wiring is kept if there is any.
LayoutResult route(const Layout& layout, const Settings& settings, Monitor& monitor, const Wiring* earlier);

/// Judges any wiring from its rectangles alone.
Outcome check(const Layout& layout, const Wiring& wiring, const Settings& settings);

}  // namespace tollway::layout
