#pragma once

#include "engine/analog/data/layout.hpp"

namespace tollway::layout {

/// Both throw `Error` if an item names a layer or net that is not there, or lacks what the router must have.
void validate(const Layout& layout);
void validate(const Layout& layout, const Wiring& wiring);

}  // namespace tollway::layout
