#pragma once

#include <string>

#include "io/report/scene.hpp"

namespace tollway::report {

/// The shapes and markers, with a group for each layer and a legend. Heat maps are left out.
std::string sceneSvg(const Scene& scene);

}  // namespace tollway::report
