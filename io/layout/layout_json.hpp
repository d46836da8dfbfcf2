#pragma once

#include <string>

#include "engine/analog/data/layout.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

struct LefLibrary;

/// With a technology LEF, each layer takes the rules of the routing layer of its name.
layout::Layout readLayout(const Source& source, const LefLibrary* lef = nullptr);

/// With `lenient`, a route of a net or on a layer that the layout does not have is dropped.
layout::Wiring readLayoutSolution(const Source& source, const layout::Layout& design, bool lenient);
std::string layoutSolutionText(const layout::Layout& design, const layout::Wiring& wiring);

}  // namespace tollway::io
