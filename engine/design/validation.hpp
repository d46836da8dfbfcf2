#pragma once

#include "engine/design/board.hpp"
#include "engine/design/layout.hpp"

/// For designs built in memory. Each throws `Error` if an item names a layer, net or class that is not there,
/// or lacks what the router must have. The readers of files check more, and say where.
namespace tollway {

namespace pcb {
void validate(const Board& board);
void validate(const Board& board, const Wiring& wiring);
}  // namespace pcb

namespace layout {
void validate(const Layout& layout);
void validate(const Layout& layout, const Wiring& wiring);
}  // namespace layout

}  // namespace tollway
