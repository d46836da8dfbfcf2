#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "engine/exact/problem.hpp"
#include "engine/exact/settings.hpp"

namespace tollway::exact {

/// How much of each link each net uses: the paper's x, by net and then link.
using LinkValues = std::vector<std::vector<double>>;

/// The terms add up to at least `least` in every legal routing made of trees whose leaves are pins.
struct Inequality {
  struct LinkTerm {
    int net = 0, link = 0;
    double factor = 1;
  };

  std::vector<LinkTerm> terms;
  double least = 0;

  /// Smaller violations are not worth a row.
  bool violatedBy(const LinkValues& point) const;
  /// Adds the net's use of each link for which `counts(link)` holds.
  template <class Predicate>
  void addLinks(const Problem& problem, int net, Predicate counts) {
    for (int l = 0; l < problem.linkCount(); ++l)
      if (counts(l)) terms.push_back({net, l});
  }
};

/// Each returns inequalities that the point violates, and none where its family does not apply.
std::vector<Inequality> separateSteinerCuts(const Problem& problem, const LinkValues& point);
std::vector<Inequality> separateSteinerPartitions(const Problem& problem, const LinkValues& point);
std::vector<Inequality> separateAlternatingCycles(const Problem& problem, const LinkValues& point);
std::vector<Inequality> separateGrids(const Problem& problem, const LinkValues& point);
std::vector<Inequality> separateCriticalCuts(const Problem& problem, const LinkValues& point);
std::vector<Inequality> separateManhattan(const Problem& problem, const LinkValues& point);

struct Separator {
  std::string_view name;
  std::vector<Inequality> (*separate)(const Problem&, const LinkValues&);
  bool ExactSettings::*enabled;
  bool definesCutModel = false;  ///< without it, a whole point of the model "cuts" need not be a routing
  bool impliedByFlows = false;
};

std::span<const Separator> separators();

/// Grows a region from each seed along the heaviest links, and returns each node's region. Nodes that no seed
/// reaches fall to the first.
std::vector<int> growRegions(const Problem& problem, std::span<const double> weights,
                             std::span<const int> seeds);

/// Steiner cuts of one net in the graph without the `closed` nodes, which may be none.
std::vector<Inequality> violatedCuts(const Problem& problem, const LinkValues& point, int net,
                                     const std::vector<bool>& closed);

/// Sets of nodes whose border has room for at most one net more than must cross it. No net without a pin in
/// such a set can enter it, since it would have to leave again.
std::vector<std::vector<bool>> criticalSets(const Problem& problem);

}  // namespace tollway::exact
