#pragma once

#include <optional>

#include "engine/chip/placed/lowering.hpp"

namespace tollway {

/// A cut of the gcell problem rests on our choice of the pins' gcells, and on how we count an edge's tracks.
/// This tries it on the placement itself, at a few offsets from the gcells' borders: it counts the tracks
/// that cross that line, and the nets that have whole pins on both sides. Returns the cut if the nets are
/// more.
std::optional<Cut> cutOnTracks(const PlacedChip& design, const LoweredChip& lowered, const Cut& ofGcells);

}  // namespace tollway
