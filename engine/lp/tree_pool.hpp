#pragma once

#include <vector>

#include "engine/model/routing.hpp"

namespace tollway::lp {

/// The models count cost in *steps* (`FabricFacts::unitCost`) and load in *tracks* (`unitAmount`).
/// This is a price for each resource, in steps per track.
using Prices = std::vector<double>;

/// One way to route a net: a column of every model here.
struct Candidate {
  Route route;
  std::vector<Use> uses;  ///< by rising resource, and only of those that have a limit
  double weight = 0;      ///< its cost in a model's objective; at first its own cost, in steps
  double share = 0;       ///< its value in the last fractional solution
};

/// Each capacity, rounded down to a multiple of what nets take from it: 7 units hold three wires of 2.
std::vector<Amount> usableCapacities(const Fabric& fabric, const Network* network);

/// The candidate trees of every net. Different threads may work on different nets.
class TreePool {
 public:
  /// Every net must be given a tree before the pool is used.
  explicit TreePool(const Fabric& fabric);
  /// Starts from the routes that `routing` has. With `honourKept`, its kept and locked nets are fixed.
  TreePool(const Routing& routing, bool honourKept);

  const Fabric& fabric() const { return fabric_; }
  /// Null if the fabric has none.
  const Network* network() const { return network_.get(); }
  std::size_t netCount() const { return trees_.size(); }
  std::size_t resourceCount() const { return capacities_.size(); }
  std::size_t treeCount() const;

  std::vector<Candidate>& trees(std::size_t net) { return trees_[net]; }
  const std::vector<Candidate>& trees(std::size_t net) const { return trees_[net]; }
  Candidate treeOf(std::size_t net, Route route) const;
  /// Returns false if the net has a tree with this cost and these uses already.
  bool add(std::size_t net, Candidate tree);

  /// A fixed net is given no more trees.
  bool fixed(std::size_t net) const { return fixed_[net] != 0; }
  /// Also gives the whole share to the tree that has most of it.
  void fixToLargest(std::size_t net);

  Amount capacity(std::size_t resource) const { return capacities_[resource]; }
  double tracks(Amount amount) const { return amount * tracksPerUnit_; }
  double steps(Cost cost) const {
    return static_cast<double>(cost) / static_cast<double>(fabric_.facts().unitCost);
  }
  /// So many steps, in the design's units.
  double length(double count) const {
    return count * static_cast<double>(fabric_.facts().unitCost) / fabric_.facts().costPerLength;
  }

  double toll(const Candidate& tree, const Prices& prices) const;
  double priced(const Candidate& tree, const Prices& prices) const {
    return tree.weight + toll(tree, prices);
  }
  /// The position of the net's cheapest tree, and of the one with the largest share.
  std::size_t cheapest(std::size_t net, const Prices& prices) const;
  std::size_t largest(std::size_t net) const;

  /// The tracks that the shares put on each resource.
  std::vector<double> loads() const;
  /// The cost and the overflow of the shares, for the monitor.
  Progress progress() const;
  /// Nets that the shares split between trees.
  std::int64_t fractionalNets() const;
  /// The Lagrangian function over these trees alone. It is above the true one, and so no bound.
  double lagrangian(const Prices& prices) const;
  /// Forgets the trees that have no share and cost `margin` steps more than their net's cheapest.
  void trim(const Prices& prices, double margin);

 private:
  const Fabric& fabric_;
  std::shared_ptr<const Network> network_;
  std::vector<Amount> capacities_;
  double tracksPerUnit_;
  std::vector<std::vector<Candidate>> trees_;
  std::vector<char> fixed_;
};

/// A share this close to 1 counts as whole. Interior point methods stop a little short.
inline constexpr double wholeShare = 0.999;

/// Calls visit(resource, amount in `to` - amount in `from`) wherever the two trees differ.
template <class Visit>
void forEachDifference(const Candidate& from, const Candidate& to, Visit visit) {
  auto old = from.uses.begin();
  for (const Use& use : to.uses) {
    for (; old != from.uses.end() && old->resource < use.resource; ++old)
      visit(idx(old->resource), -old->amount);
    const bool shared = old != from.uses.end() && old->resource == use.resource;
    const Amount change = use.amount - (shared ? (old++)->amount : 0);
    if (change != 0) visit(idx(use.resource), change);
  }
  for (; old != from.uses.end(); ++old) visit(idx(old->resource), -old->amount);
}

Prices pricesOf(const Ledger& ledger, const FabricFacts& facts);
void setPrices(Ledger& ledger, const FabricFacts& facts, const Prices& prices);

}  // namespace tollway::lp
