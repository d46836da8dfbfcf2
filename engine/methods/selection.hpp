#pragma once

#include <algorithm>

#include "engine/base/outcome.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// Which of the design's layers the settings allow wire on. Throws `Error` for a name that is not among them.
std::vector<bool> chosenLayers(const std::vector<std::string>& names, const MethodSettings& settings);

template <class Nets>
std::vector<bool> selectedNets(const MethodSettings& settings, const Nets& nets) {
  std::vector<bool> selected(nets.size());
  for (std::size_t n = 0; n < nets.size(); ++n) selected[n] = settings.selects(nets[n].name);
  return selected;
}

/// A pattern that matches no net's `name` is probably a mistake.
template <class Nets>
void warnOfIdlePatterns(const MethodSettings& settings, const Nets& nets, Outcome& outcome) {
  for (const auto* patterns : {&settings.nets, &settings.exclude, &settings.locked}) {
    for (const std::string& pattern : *patterns)
      if (std::ranges::none_of(nets, [&](const auto& net) { return matchesPattern(pattern, net.name); }))
        outcome.warnings.push_back("no net matches " + inQuotes(pattern));
  }
}

}  // namespace tollway
