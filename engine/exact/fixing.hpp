#pragma once

#include <vector>

#include "engine/exact/domain.hpp"

namespace tollway::exact {

/// The paper's fixings, which hold whatever the cost. A net loses the arcs that it is too wide for once the
/// pins have their room. Where nodes hold one net, those are the arcs at other nets' pins. It also loses the
/// critical sets in which it has no pin. Returns the number of arcs ruled out.
std::int64_t fixByCapacity(const Problem& problem, std::vector<Domain>& domains);

}  // namespace tollway::exact
