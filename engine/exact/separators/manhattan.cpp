// Manhattan inequalities. Of two edges in line, let some nets count on the first and the rest on the second:
// the sum is at most 1. Where a node stands for the lane between the two, this says that the node holds one
// net. In that form it is true of any node with a capacity, and needs neither unit widths nor pins on the
// boundary.

#include <algorithm>

#include "engine/exact/separators/separator.hpp"

namespace tollway::exact {

/// The paper's separation, which is exact: each net counts on the link that it uses most.
std::vector<Inequality> separateManhattan(const Problem& problem, const LinkValues& point) {
  std::vector<Inequality> found;
  for (int node = 0; node < problem.nodeCount(); ++node) {
    const int resource = problem.nodeResources[node];
    if (resource == 0 || problem.linksAt[node].empty()) continue;
    Inequality lane{.least = -static_cast<double>(problem.resources[resource].capacity)};
    for (int net = 0; net < problem.netCount(); ++net) {
      if (problem.isPin(net, node)) continue;
      const int link = std::ranges::max(problem.linksAt[node], {}, [&](int l) { return point[net][l]; });
      lane.terms.push_back({net, link, -1.0 * problem.nets[net].width});
    }
    if (lane.violatedBy(point)) found.push_back(std::move(lane));
  }
  return found;
}

}  // namespace tollway::exact
