#pragma once

#include <utility>
#include <vector>

namespace tollway::exact {

/// The order of `marked` round one face, in some drawing of the graph without crossings. Empty if no drawing
/// has them all on one face.
std::vector<int> faceOrder(int nodeCount, std::vector<std::pair<int, int>> edges,
                           const std::vector<int>& marked);

}  // namespace tollway::exact
