#pragma once

#include <utility>
#include <vector>

#include "engine/model/routing.hpp"

namespace tollway {

/// A routing to come back to, such as the best so far. It holds only the routes that have changed since, so
/// saving and restoring take time only for the nets that have moved.
class Checkpoint {
 public:
  explicit Checkpoint(const Routing& routing) : routing_(routing), positions_(routing.netCount()) {}

  /// The net has just given up `old`. An rvalue is moved from only if it is needed.
  template <class OldRoute>
  void noteChange(NetId net, OldRoute&& old) {
    if (positions_[idx(net)] != 0) return;
    saved_.emplace_back(net, std::forward<OldRoute>(old));
    positions_[idx(net)] = static_cast<std::uint32_t>(saved_.size());
  }
  bool differs(NetId net) const {
    return positions_[idx(net)] != 0 && routing_.route(net) != saved_[positions_[idx(net)] - 1].second;
  }
  /// The nets whose routes are not those saved.
  std::vector<NetId> changes() const {
    std::vector<NetId> nets;
    for (const auto& [net, route] : saved_)
      if (differs(net)) nets.push_back(net);
    return nets;
  }

  /// Makes the present routing the one to come back to.
  void save() {
    for (const auto& [net, route] : saved_) positions_[idx(net)] = 0;
    saved_.clear();
  }
  /// Puts the saved routes back through `owner.assign`. Returns whether any net had moved.
  template <class Owner>
  bool restore(Owner& owner) {
    const bool moved = !saved_.empty();
    for (auto& [net, route] : saved_)
      if (differs(net)) owner.assign(net, std::move(route));
    save();
    return moved;
  }

 private:
  const Routing& routing_;
  std::vector<std::uint32_t> positions_;  // by net: 1 + its position in `saved_`, or 0
  std::vector<std::pair<NetId, Route>> saved_;
};

}  // namespace tollway
