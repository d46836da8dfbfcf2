#pragma once

#include <span>
#include <vector>

#include "engine/exact/domain.hpp"
#include "engine/search/exact_steiner.hpp"
#include "engine/search/queue.hpp"

namespace tollway::exact {

/// The cheapest trees of a domain under prices, by the recursion of Dreyfus and Wagner. Run backwards too, it
/// gives the cheapest tree through every arc. Keep one for each thread.
class TreeTable {
 public:
  /// The table has 2^sinks rows. Larger nets are bounded by dual ascent, and never narrowed.
  static constexpr int maxSinks = 6;

  /// No tree of the domain costs less than the value returned, which is infinite if there is none. `tree`
  /// becomes the arcs of the cheapest tree that was found.
  double cheapest(const Problem& problem, const Domain& domain, std::span<const double> prices,
                  std::vector<int>& tree);

  /// Rules out whatever only trees more expensive than `limit` use.
  void narrow(const Problem& problem, Domain& domain, std::span<const double> prices, double limit);

  /// About how many arcs `cheapest` looks at.
  static std::int64_t workOf(const Domain& domain);

 private:
  std::span<double> row(std::vector<double>& table, Sinks set) const { return {&table[set * size_], size_}; }
  void fillBelow(const Domain& domain, bool rootOnly);
  void fillAbove(const Domain& domain, double limit);
  void spreadBack(const Domain& domain, Sinks set, int goal);
  void spreadOn(const Domain& domain, Sinks set, double limit);
  void trace(const Domain& domain, Sinks set, int vertex, std::vector<int>& tree);
  double boundLarge(const Problem& problem, const Domain& domain, std::span<const double> prices,
                    std::vector<int>& tree);

  std::size_t size_ = 0;  // vertices
  Sinks all_ = 0;
  std::vector<double> costs_;
  std::vector<double> below_;  // by set and vertex: the cheapest tree from the vertex to the set
  std::vector<double> above_;  // and the cheapest way to complete it
  std::vector<int> onward_;    // the first arc of the former, or -1 where it forks or ends
  std::vector<int> firstOut_, out_;
  SearchQueue queue_;
  steiner::ExactSteiner large_;
};

}  // namespace tollway::exact
