#pragma once

#include <span>

#include "engine/chip/data/placed_chip.hpp"

/// Whether rectangles join a net's pins, in exact geometry. A pin conducts between all of its shapes.
namespace tollway {

/// Guides join where they share a side on one layer, or some area on neighbouring layers. One reaches a pin
/// with which it shares some area.
bool guidesJoinPins(const PlacedChip& chip, const PlacedChip::Net& net, std::span<const LayerRect> guides);
/// Metal joins where it touches, and through vias.
bool wireJoinsPins(const PlacedChip& chip, const PlacedChip::LaidWire& wire);

}  // namespace tollway
