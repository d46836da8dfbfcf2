#pragma once

#include <vector>

#include "engine/negotiate/negotiate.hpp"

namespace tollway {

/// A routing to come back to. Saving and restoring take time only for the nets that have moved.
class Checkpoint {
 public:
  explicit Checkpoint(const Routing& routing) : routes_(routing.routes()), listed_(routing.netCount()) {}

  /// To be called for each net whose route may have changed.
  void noteMove(NetId net) {
    if (!listed_[idx(net)]) moved_.push_back(net);
    listed_[idx(net)] = true;
  }
  bool differs(const Routing& routing, NetId net) const { return routing.route(net) != routes_[idx(net)]; }
  /// The nets whose routes are not those saved.
  std::vector<NetId> changes(const Routing& routing) const {
    std::vector<NetId> nets = moved_;
    std::erase_if(nets, [&](NetId net) { return !differs(routing, net); });
    return nets;
  }

  void save(const Routing& routing) {
    for (const NetId net : moved_) routes_[idx(net)] = routing.route(net);
    forgetMoves();
  }
  /// Returns the nets that it moved back.
  std::vector<NetId> restore(Negotiator& negotiator) {
    std::vector<NetId> nets = changes(negotiator.routing());
    for (const NetId net : nets) negotiator.assign(net, routes_[idx(net)]);
    forgetMoves();
    return nets;
  }

 private:
  void forgetMoves() {
    for (const NetId net : moved_) listed_[idx(net)] = false;
    moved_.clear();
  }

  std::vector<Route> routes_;
  std::vector<bool> listed_;  // by net: whether it is in `moved_`
  std::vector<NetId> moved_;
};

}  // namespace tollway
