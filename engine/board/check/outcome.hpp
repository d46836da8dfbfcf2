#pragma once

#include "engine/base/outcome.hpp"
#include "engine/board/check/check.hpp"

namespace tollway::pcb {

/// A routed board's status, figures in millimetres, findings and warnings. It is legal only with nothing
/// open, no rule unhonoured, no new error, and no old one that involves a track or a via.
Outcome outcomeOf(const Board& board, const BoardResult& result, std::span<const Violation> violations);

/// The same for a judged wiring.
Outcome outcomeOf(const Board& board, const Wiring& wiring, const BoardVerdict& verdict);

/// Works out the cost from the length and the vias, at `viaCost` millimetres each or the board's usual worth.
void addCost(const Board& board, std::optional<double> viaCost, Outcome& outcome);

}  // namespace tollway::pcb
