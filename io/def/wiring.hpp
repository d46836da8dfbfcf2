#pragma once

#include "io/def/def_context.hpp"

namespace tollway::io {

/// Reads the paths that follow ROUTED, FIXED, COVER or NOSHIELD in a net. Their widths are those of the rule,
/// if it is not -1.
void readRegularWiring(DefContext& def, int rule, PlacedChip::LaidWire& wire);
/// Reads the options of a special net, up to and with its semicolon, and makes its shapes fixed metal.
void readSpecialNet(DefContext& def);
/// Reads a via's name, its options and its places, and appends its metal at each.
void readPlacedVias(DefContext& def, std::vector<LayerRect>& metal);

}  // namespace tollway::io
