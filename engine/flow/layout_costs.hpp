#pragma once

#include <vector>

#include "engine/design/layout_costs.hpp"
#include "engine/flow/settings.hpp"

namespace tollway::layout {

/// Both throw `Error` for settings that do not fit the layout.
std::vector<CostRule> costRulesOf(const Layout& layout, const Settings& settings);
std::vector<bool> usableLayersOf(const Layout& layout, const Settings& settings);

}  // namespace tollway::layout
