#pragma once

#include "engine/base/outcome.hpp"
#include "engine/board/check/check.hpp"

namespace tollway::pcb {

/// A routed board's status, figures in millimetres, findings and warnings.
Outcome outcomeOf(const Board& board, const BoardResult& result);

/// The same for a judged wiring. A violation that the input already had is listed, but is no fault.
Outcome outcomeOf(const Board& board, const Wiring& wiring, const BoardVerdict& verdict);

}  // namespace tollway::pcb
