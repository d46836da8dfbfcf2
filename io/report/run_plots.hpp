#pragma once

#include <string>

#include "engine/base/outcome.hpp"

namespace tollway::report {

/// The HTML figures of a run's iterations and times. Empty if it has neither.
std::string runPlots(const Outcome& outcome);

}  // namespace tollway::report
