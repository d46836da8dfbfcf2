// Steiner partition inequalities: if each of p regions holds a pin of a net, the net uses p - 1 links between
// them.

#include <algorithm>
#include <map>

#include "engine/exact/separators/separator.hpp"

namespace tollway::exact {

/// Starts with a region for each pin, and merges the two that are joined most heavily for as long as that
/// adds to the violation.
std::vector<Inequality> separateSteinerPartitions(const Problem& problem, const LinkValues& point) {
  std::vector<Inequality> found;
  for (int net = 0; net < problem.netCount(); ++net) {
    int count = static_cast<int>(problem.nets[net].pins.size());
    if (count < 3) continue;
    std::vector<int> regions = growRegions(problem, point[net], problem.nets[net].pins);
    const auto isBorder = [&](int l) { return regions[problem.links[l].a] != regions[problem.links[l].b]; };
    for (; count > 3; --count) {
      std::map<std::pair<int, int>, double> between;
      for (int l = 0; l < problem.linkCount(); ++l)
        if (isBorder(l))
          between[std::minmax(regions[problem.links[l].a], regions[problem.links[l].b])] += point[net][l];
      const auto heaviest =
          std::ranges::max_element(between, {}, [](const auto& entry) { return entry.second; });
      if (heaviest == between.end() || heaviest->second <= 1) break;
      std::ranges::replace(regions, heaviest->first.second, heaviest->first.first);
    }
    Inequality partition{.least = count - 1.0};
    partition.addLinks(problem, net, isBorder);
    if (partition.violatedBy(point)) found.push_back(std::move(partition));
  }
  return found;
}

}  // namespace tollway::exact
