#pragma once

#include <string>

#include "io/report/scene.hpp"

namespace tollway::python {

/// SVG that is small enough for a notebook: a chip with too many wires is drawn as a map of its congestion.
std::string notebookPicture(const report::Scene& scene);

}  // namespace tollway::python
