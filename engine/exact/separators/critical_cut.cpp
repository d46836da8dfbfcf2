// Critical cut inequalities: a net that has no pin in a critical set must be joined without entering it.

#include <algorithm>

#include "engine/exact/separators/separator.hpp"

namespace tollway::exact {
namespace {

/// Lines across the graph that are tried, and the most of them whose corners are too.
constexpr std::size_t maxLines = 400;
constexpr std::size_t maxCornerLines = 48;

std::vector<int> hopsFrom(const Problem& problem, int source) {
  std::vector<int> hops(problem.nodeCount(), -1), queue{source};
  hops[source] = 0;
  for (std::size_t at = 0; at < queue.size(); ++at) {
    for (const int l : problem.linksAt[queue[at]]) {
      const int next = problem.links[l].other(queue[at]);
      if (hops[next] >= 0) continue;
      hops[next] = hops[queue[at]] + 1;
      queue.push_back(next);
    }
  }
  return hops;
}

/// The nodes nearer to one end of a link than to the other. In a grid, those on one side of a straight line.
std::vector<std::vector<bool>> sidesOfLines(const Problem& problem) {
  std::vector<std::vector<bool>> sides;
  for (const Problem::CostedLink& link : problem.links) {
    const auto crosses = [&](const std::vector<bool>& side) { return side[link.a] != side[link.b]; };
    if (sides.size() == maxLines) break;
    if (std::ranges::any_of(sides, crosses)) continue;
    const std::vector<int> fromA = hopsFrom(problem, link.a), fromB = hopsFrom(problem, link.b);
    std::vector<bool>& side = sides.emplace_back(fromA.size());
    for (std::size_t v = 0; v < fromA.size(); ++v) side[v] = fromA[v] < fromB[v];
  }
  return sides;
}

bool hasPinIn(const Problem::FreeNet& net, const std::vector<bool>& set) {
  return std::ranges::any_of(
      net.pins, [&](int pin) { return set[pin]; });
}

bool isCritical(const Problem& problem, const std::vector<bool>& set) {
  std::int64_t spare = 0;
  for (const Problem::CostedLink& link : problem.links) spare += set[link.a] != set[link.b] ? link.room : 0;
  bool shutsOut = false;
  for (const Problem::FreeNet& net : problem.nets) {
    const auto inside = std::ranges::count_if(net.pins, [&](int pin) { return set[pin]; });
    spare -= inside > 0 && inside < std::ssize(net.pins) ? 1 : 0;
    shutsOut = shutsOut || inside == 0;
  }
  return spare <= 1 && shutsOut && std::ranges::count(set, true) > 0;
}

}  // namespace

std::vector<std::vector<bool>> criticalSets(const Problem& problem) {
  std::vector<std::vector<bool>> sets;
  const auto consider = [&](const std::vector<bool>& set) {
    if (isCritical(problem, set) && std::ranges::count(sets, set) == 0) sets.push_back(set);
  };
  std::vector<std::vector<bool>> sides = sidesOfLines(problem);
  const std::size_t lines = sides.size();
  sides.reserve(2 * lines);
  for (std::size_t i = 0; i < lines; ++i) sides.emplace_back(sides[i]).flip();
  std::vector<bool> corner(problem.nodeCount());
  for (std::size_t i = 0; i < sides.size(); ++i) {
    consider(sides[i]);
    for (std::size_t j = 0; lines <= maxCornerLines && j < i; ++j) {
      for (int v = 0; v < problem.nodeCount(); ++v) corner[v] = sides[i][v] && sides[j][v];
      if (corner != sides[i] && corner != sides[j]) consider(corner);
    }
  }
  return sets;
}

std::vector<Inequality> separateCriticalCuts(const Problem& problem, const LinkValues& point) {
  std::vector<Inequality> found;
  for (const std::vector<bool>& set : criticalSets(problem)) {
    for (int net = 0; net < problem.netCount(); ++net) {
      bool enters = false;
      for (int l = 0; l < problem.linkCount() && !enters; ++l)
        enters = point[net][l] > 0 && set[problem.links[l].a] != set[problem.links[l].b];
      if (enters && !hasPinIn(problem.nets[net], set))
        std::ranges::move(violatedCuts(problem, point, net, set), std::back_inserter(found));
    }
  }
  return found;
}

}  // namespace tollway::exact
