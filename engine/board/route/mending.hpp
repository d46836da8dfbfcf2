#pragma once

#include <map>

#include "engine/board/check/check.hpp"
#include "engine/board/route/job.hpp"

/// Takes out wiring that breaks a rule, so that its connections can be routed again.
namespace tollway::pcb {

/// For `board.existing=move`, as after a part has moved. Moves each track and via of the job's start that
/// breaks a rule, and may move, to its guide. Marks their nets in `mended`.
void ripUpViolations(BoardJob& job);

/// Cuts back the wiring of the marked nets that leads nowhere, if it is new or may move. `wiring` has no
/// fills.
void trimStubs(const BoardJob& job, const std::vector<bool>& nets, Wiring& wiring);

/// Where a new track of the marked nets ends beside another track or a via that it only grazes, as after a
/// short piece between them was ripped up, a track joins their centre lines.
void weldEnds(const Rules& rules, const std::vector<bool>& nets, Wiring& wiring);

/// Takes out the new tracks and vias that take part in an error, and the stubs that this leaves. A starved
/// thermal is not mended that way, and stays. Returns how many broke a rule, and notes for each of their nets
/// which.
int removeOffenders(const BoardJob& job, const std::vector<Violation>& violations, Wiring& wiring,
                    std::map<BoardNetId, std::string>& reasons);

}  // namespace tollway::pcb
