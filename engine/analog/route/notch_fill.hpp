#pragma once

#include "engine/analog/data/layout.hpp"

namespace tollway::layout {

/// The lattice keeps nets from each other, but not a net from itself. This fills the gaps within each
/// `wanted` net that are narrower than the spacing, and of two of its vias whose cuts are too close it keeps
/// one. Mirror images stay so. A gap stays open where its fill would come too near another net.
void fillNotches(const Layout& layout, const std::vector<bool>& wanted, Wiring& wiring);

}  // namespace tollway::layout
