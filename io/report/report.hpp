#pragma once

#include <string>

#include "engine/base/outcome.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// One HTML page that needs nothing else.
std::string reportPage(const std::string& title, const Scene& scene, const Outcome& outcome);

}  // namespace tollway::report
