#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/lp/tree_pool.hpp"

namespace tollway::lp {

/// Finds new trees for a pool with the fabric's own search, for all nets in parallel. The search is a
/// heuristic, so finding nothing proves nothing.
class Pricer {
 public:
  /// Gives each net that is not fixed the best tree that it would take if it were alone.
  Pricer(TreePool& pool, const Monitor& monitor);

  /// Offers each net a tree that is cheaper under `prices` than all it has. Returns how many took one.
  /// `depth` is that of `Request`.
  std::int64_t addCheaperTrees(const Prices& prices, int depth);
  /// Nodes searched so far.
  std::int64_t work() const;

 private:
  std::optional<Route> search(std::size_t net, const Route& current, Scope scope, int depth);

  TreePool& pool_;
  const Monitor& monitor_;
  Ledger ledger_;  // holds prices, and no load
  std::vector<std::unique_ptr<Searcher>> searchers_;
  std::vector<double> alone_;  // by net: its cost in steps at no prices, which prices cannot undercut
  std::uint64_t round_ = 0;
};

}  // namespace tollway::lp
