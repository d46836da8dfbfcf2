#pragma once

#include "engine/board/data/board.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

/// The board with `result.wiring`, in millimetres. Each open connection is a marker, with its
/// reason, remedy and evidence, and each narrowing a note.
Scene sceneOf(const pcb::Board& board, const pcb::BoardResult& result);
/// For wiring that was read and not routed here. The checker supplies its fills and open connections.
Scene checkedSceneOf(const pcb::Board& board, const pcb::Wiring& wiring);

}  // namespace tollway::report
