#pragma once

#include <span>

#include "engine/board/rules/item.hpp"

/// Where copper may come closer than any clearance: at net ties and castellated pads.
namespace tollway::pcb {

/// The nets that a net tie's pad or graphic joins on purpose. Empty for any other item.
std::span<const BoardNetId> tiedNetsOf(const Board& board, const Item& item);

/// Whether no clearance holds between a track, a via, a via's hole or a zone, and a fixed item.
bool isExempt(const Board& board, const Item& mover, const Item& fixed);

}  // namespace tollway::pcb
