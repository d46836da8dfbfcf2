#pragma once

#include <span>
#include <vector>

#include "engine/base/monitor.hpp"
#include "engine/model/ledger.hpp"

namespace tollway {

/// A route for each net of a fabric, and the ledger that follows from them.
class Routing {
 public:
  /// `districts` is empty, or has a small number for each net: the same for nets that lie close. A sweep
  /// takes one district at a time, so that what its searches read stays in the cache.
  explicit Routing(const Fabric& fabric, std::span<const std::uint16_t> districts = {});

  const Fabric& fabric() const { return fabric_; }
  const FabricFacts& facts() const { return fabric_.facts(); }
  std::span<const std::uint16_t> districts() const { return districts_; }
  const Ledger& ledger() const { return ledger_; }
  /// For prices and levels. Load changes only through `assign` and `exchange`.
  Ledger& ledger() { return ledger_; }

  std::size_t netCount() const { return routes_.size(); }
  const Route& route(NetId net) const { return routes_[idx(net)]; }
  const std::vector<Route>& routes() const { return routes_; }
  void prefetch(NetId net) const { __builtin_prefetch(route(net).steps.data()); }
  /// False until the net is first given a route.
  bool routed(NetId net) const { return state_[idx(net)] != State::Unrouted; }
  Cost cost() const { return cost_; }
  std::int64_t open() const { return open_; }

  void assign(NetId net, Route route);
  /// Gives the net a route from an earlier result, which solvers change only when overflow forces them to.
  void keep(NetId net, Route route);
  /// Gives the net a route that solvers never change.
  void lock(NetId net, Route route);
  bool kept(NetId net) const { return state_[idx(net)] == State::Kept; }
  /// Whether any net was ever given a kept route.
  bool keepsAny() const { return keepsAny_; }
  bool locked(NetId net) const { return state_[idx(net)] == State::Locked; }

  /// Swaps the net's route with `route`. The caller has already made the same change to the ledger.
  void exchange(NetId net, Route& route);

  /// What the ledger must lift and place if the net is to take `next`. It replaces their contents.
  void footprintsOfMove(NetId net, const Route& next, Footprint& before, Footprint& after) const;
  Progress progress() const;
  /// Hands the routes over, which ends this object's use.
  std::vector<Route> release() && { return std::move(routes_); }

 private:
  enum class State : std::uint8_t { Unrouted, Free, Kept, Locked };

  const Fabric& fabric_;
  std::span<const std::uint16_t> districts_;
  Ledger ledger_;
  std::vector<Route> routes_;
  std::vector<State> state_;
  Cost cost_ = 0;
  std::int64_t open_ = 0;
  bool keepsAny_ = false;
  std::pair<Footprint, Footprint> scratch_;
};

}  // namespace tollway
