#pragma once

#include <string>

#include "engine/graph/data/switchbox.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

Switchbox readSwitchbox(const Source& source);

/// A channel has as many rows as its solution reaches. With `lenient`, what does not fit the box is dropped.
SwitchboxWiring readSwitchboxSolution(const Source& source, const Switchbox& box, bool lenient);
std::string switchboxSolutionText(const Switchbox& box, const SwitchboxWiring& wiring);

}  // namespace tollway::io
