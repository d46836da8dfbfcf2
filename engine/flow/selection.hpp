#pragma once

#include <functional>

#include "engine/design/outcome.hpp"
#include "engine/flow/settings.hpp"

namespace tollway {

/// Which of the design's layers the settings allow wire on. Throws `Error` for a name that is not among them.
std::vector<bool> chosenLayers(const std::vector<std::string>& names, const Settings& settings);

/// A pattern that matches no net is probably a slip.
void warnOfIdlePatterns(const Settings& settings, std::size_t nets,
                        const std::function<std::string_view(std::size_t)>& name, Outcome& outcome);

}  // namespace tollway
