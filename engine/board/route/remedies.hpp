#pragma once

#include "engine/board/route/board_router.hpp"

namespace tollway::pcb {

/// Tries the open connections again, around the routed wiring, with one setting or limit loosened at a time.
/// The remedy of each that is then made names the mildest such changes.
void tryRemedies(const BoardJob& job, const Wiring& routed, std::vector<OpenConnection>& open,
                 const Monitor& monitor);

}  // namespace tollway::pcb
