#include "engine/exact/fixing.hpp"

#include <algorithm>

#include "engine/exact/separators/separator.hpp"

namespace tollway::exact {

std::int64_t fixByCapacity(const Problem& problem, std::vector<Domain>& domains) {
  const std::vector<std::vector<bool>> critical = criticalSets(problem);
  std::int64_t fixed = 0;
  for (Domain& domain : domains) {
    const Problem::FreeNet& net = problem.nets[domain.net];
    std::vector<bool> closed(problem.nodeCount());
    for (const std::vector<bool>& set : critical) {
      if (std::ranges::any_of(net.pins, [&](int pin) { return set[pin]; })) continue;
      for (int node = 0; node < problem.nodeCount(); ++node) closed[node] = closed[node] || set[node];
    }
    for (const Domain::Vertex& vertex : domain.vertices)
      if (vertex.resource != 0 && problem.resources[vertex.resource].capacity < net.width)
        closed[vertex.node] = true;
    domain.forbid([&](const Domain::Arc& arc) {
      bool fits = !closed[problem.links[arc.link].a] && !closed[problem.links[arc.link].b];
      problem.forEachTake(domain.net, arc.link, [&](int r, Amount amount) {
        fits = fits && amount <= problem.resources[r].capacity;
      });
      fixed += fits ? 0 : 1;
      return !fits;
    });
    domain.compact();
  }
  return fixed;
}

}  // namespace tollway::exact
