#pragma once

#include "engine/board/data/board.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// The board with `result.wiring`, in millimetres. Each open connection is a marker, with its
/// reason, remedy and evidence, and each narrowing a note.
Scene sceneOf(const pcb::Board& board, const pcb::BoardResult& result);

}  // namespace tollway::report
