#pragma once

#include "engine/board/route/workmanship.hpp"

namespace tollway::pcb {

/// The last step on a routed board: pair coupling, meanders, workmanship, the zones' final fills, tracks for
/// starved thermals, and the pairs' figures. Any fills that the wiring has are
/// taken for drafts of its own. It opens no connection. Once the monitor says stop, what does not
/// succeed at the first try is left out.
void finishBoard(const BoardJob& job, const FinishScope& scope, BoardResult& result, const Monitor& monitor);

}  // namespace tollway::pcb
