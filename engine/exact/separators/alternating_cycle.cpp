// Alternating cycle inequalities. Take a cycle of 2m links that hold one net each, whose nodes are pins of
// two nets in turn. However the two share it out, they need m - 1 more links between them. Shrinking a region
// to a node keeps every routing legal, so here the cycle runs through regions grown round the pins.

#include <algorithm>
#include <optional>

#include "engine/exact/separators/separator.hpp"

namespace tollway::exact {
namespace {

/// Pins of each net on a cycle, and sets of pins tried for a pair of nets: cuts found against time.
constexpr int maxCyclePins = 3;
constexpr int maxCycleSeedings = 9;

/// The first `count` seeds are pins of one net, and the rest pins of the other.
std::optional<Inequality> cycleThrough(const Problem& problem, std::pair<int, int> nets,
                                       std::span<const double> weights, std::span<const int> seeds) {
  const int size = static_cast<int>(seeds.size()), count = size / 2;
  const std::vector<int> regions = growRegions(problem, weights, seeds);
  std::vector<int> heaviest(size * size, -1);
  for (int l = 0; l < problem.linkCount(); ++l) {
    const auto [low, high] = std::minmax(regions[problem.links[l].a], regions[problem.links[l].b]);
    int& link = heaviest[low * size + high];
    if (problem.links[l].room <= 1 && (link < 0 || weights[l] > weights[link])) link = l;
  }
  // With at most three pins of each net, every cycle is an order of the second net's.
  std::vector<int> order, cycle;
  for (int i = count; i < size; ++i) order.push_back(i);
  double most = -1;
  do {
    std::vector<int> links;
    for (int i = 0; i < count; ++i)
      links.insert(links.end(), {heaviest[i * size + order[i]], heaviest[(i + 1) % count * size + order[i]]});
    if (std::ranges::min(links) < 0) continue;
    double weight = 0;
    for (const int l : links) weight += weights[l];
    if (weight > most) most = weight, cycle = links;
  } while (std::ranges::next_permutation(order).found);
  if (cycle.empty()) return std::nullopt;

  Inequality inequality{.least = count - 1.0};
  for (const int net : {nets.first, nets.second}) {
    inequality.addLinks(
        problem, net,
        [&](int l) {
          return regions[problem.links[l].a] != regions[problem.links[l].b] &&
                 std::ranges::count(cycle, l) == 0;
        });
  }
  return inequality;
}

std::optional<Inequality> violatedCycle(const Problem& problem, const LinkValues& point, int one, int other) {
  const std::vector<int>&first = problem.nets[one].pins, &second = problem.nets[other].pins;
  std::vector<double> weights(problem.links.size());
  bool meet = false;
  for (int l = 0; l < problem.linkCount(); ++l) {
    weights[l] = point[one][l] + point[other][l];
    meet = meet || (problem.links[l].room <= 1 && point[one][l] > 0 && point[other][l] > 0);
  }
  const int a = static_cast<int>(first.size()), b = static_cast<int>(second.size());
  for (int count = 2; meet && count <= std::min({a, b, maxCyclePins}); ++count) {
    const int firstStarts = a == count ? 1 : a, secondStarts = b == count ? 1 : b;
    for (int start = 0;
         start < std::min<std::int64_t>(std::int64_t{firstStarts} * secondStarts, maxCycleSeedings);
         ++start) {
      std::vector<int> seeds;
      for (int i = 0; i < count; ++i) seeds.push_back(first[(start % firstStarts + i) % a]);
      for (int i = 0; i < count; ++i) seeds.push_back(second[(start / firstStarts + i) % b]);
      const auto middle = seeds.begin() + count;
      if (std::find_first_of(seeds.begin(), middle, middle, seeds.end()) != middle) continue;
      std::optional<Inequality> cycle = cycleThrough(problem, {one, other}, weights, seeds);
      if (cycle && cycle->violatedBy(point)) return cycle;
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<Inequality> separateAlternatingCycles(const Problem& problem, const LinkValues& point) {
  std::vector<Inequality> found;
  if (std::ranges::none_of(problem.links, [](const Problem::CostedLink& link) { return link.room <= 1; }))
    return found;
  for (int one = 0; one < problem.netCount(); ++one) {
    for (int other = 0; other < one; ++other)
      if (std::optional<Inequality> cycle = violatedCycle(problem, point, one, other))
        found.push_back(std::move(*cycle));
  }
  return found;
}

}  // namespace tollway::exact
