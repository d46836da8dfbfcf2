#pragma once

#include <vector>

#include "engine/board/check/check.hpp"
#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// The errors that show only once the zones are filled: `starved_thermal`, `isolated_copper` and
/// `connection_width`. `filled` must hold final fills. The project's severities are not applied, but islands
/// are listed only where they are errors.
///
/// One that involves no track or via is `inherited` if the input has it too, refilled around Board::wiring.
std::vector<Violation> findPourViolations(const Rules& rules, const Wiring& filled);

}  // namespace tollway::pcb
