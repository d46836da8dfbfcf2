#include "engine/exact/separators/separator.hpp"

#include <algorithm>
#include <array>
#include <queue>

namespace tollway::exact {
namespace {

constexpr double minViolation = 1e-3;

}  // namespace

bool Inequality::violatedBy(const LinkValues& point) const {
  double sum = 0;
  for (const LinkTerm& term : terms) sum += term.factor * point[term.net][term.link];
  return sum < least - minViolation;
}

std::span<const Separator> separators() {
  static constexpr std::array<Separator, 6> all{{
      {"steiner_cut", separateSteinerCuts, &ExactSettings::steinerCut, true, true},
      {"manhattan", separateManhattan, &ExactSettings::manhattan, true, true},
      {"steiner_partition", separateSteinerPartitions, &ExactSettings::steinerPartition, false, true},
      {"critical_cut", separateCriticalCuts, &ExactSettings::criticalCut},
      {"alternating_cycle", separateAlternatingCycles, &ExactSettings::alternatingCycle},
      {"grid", separateGrids, &ExactSettings::grid},
  }};
  return all;
}

std::vector<int> growRegions(const Problem& problem, std::span<const double> weights,
                             std::span<const int> seeds) {
  std::vector<int> regions(problem.nodeCount(), -1);
  std::priority_queue<std::tuple<double, int, int, int>> border;  // weight, age, node, region
  int age = 0;
  const auto claim = [&](int node, int region) {
    regions[node] = region;
    for (const int l : problem.linksAt[node])
      if (const int next = problem.links[l].other(node); regions[next] < 0)
        border.emplace(weights[l], --age, next, region);
  };
  for (int i = 0; i < std::ssize(seeds); ++i) claim(seeds[i], i);
  while (!border.empty()) {
    const auto [weight, when, node, region] = border.top();
    border.pop();
    if (regions[node] < 0) claim(node, region);
  }
  std::ranges::replace(regions, -1, 0);
  return regions;
}

}  // namespace tollway::exact
