#pragma once

#include <functional>

#include "engine/base/outcome.hpp"
#include "engine/methods/settings.hpp"

namespace tollway {

/// Which of the design's layers the settings allow wire on. Throws `Error` for a name that is not among them.
std::vector<bool> chosenLayers(const std::vector<std::string>& names, const MethodSettings& settings);

/// A pattern that matches no net is probably a slip.
void warnOfIdlePatterns(const MethodSettings& settings, std::size_t nets,
                        const std::function<std::string_view(std::size_t)>& name, Outcome& outcome);

}  // namespace tollway
