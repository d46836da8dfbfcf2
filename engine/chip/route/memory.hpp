#pragma once

#include <optional>

#include "engine/chip/data/chip.hpp"

namespace tollway {

/// A chip's memory grows with its grid, however few its nets. This throws `Error`, with what the grid and
/// `moreBytes` would need, if that is past `limitGib`. The usual limit suits the number of pins, and is no
/// more than the process may have.
void requireMemory(const Chip& chip, std::size_t pins, std::size_t moreBytes, std::optional<double> limitGib);

}  // namespace tollway
