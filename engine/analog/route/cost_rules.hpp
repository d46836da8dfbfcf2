#pragma once

#include <vector>

#include "engine/analog/data/costs.hpp"
#include "engine/analog/data/settings.hpp"
#include "engine/methods/settings.hpp"

namespace tollway::layout {

struct LayoutRunSettings : MethodSettings {
  LayoutSettings layout;
};

/// Both throw `Error` for settings that do not fit the layout.
std::vector<CostRule> costRulesOf(const Layout& layout, const LayoutRunSettings& settings);
std::vector<bool> usableLayersOf(const Layout& layout, const LayoutRunSettings& settings);

}  // namespace tollway::layout
