#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/model/routing.hpp"

namespace tollway {

std::vector<NetId> allNets(const Routing& routing);

/// Those of `nets` for which `wanted(net, uses)` holds, in order. It is called in parallel.
std::vector<NetId> filterNets(const Routing& routing, std::vector<NetId> nets,
                              const std::function<bool(NetId, std::span<const Use>)>& wanted,
                              std::size_t grain);

/// Narrows down which nets use a resource. It costs nothing until it is first asked.
class Users {
 public:
  /// Every net that uses one of the resources, and some that do not, in order.
  std::vector<NetId> suspects(const Routing& routing, std::span<const ResourceId> resources);
  /// The same for one resource, with repeats, from any thread. `refresh` must come first.
  template <class Visit>
  void forEachSuspect(ResourceId r, Visit visit) const {
    for (std::uint32_t at = heads_[idx(r) >> sharingBits]; at != 0; at = entries_[at].next)
      visit(entries_[at].net);
  }
  /// Builds the index if it is missing, or has gathered too much that is out of date.
  void refresh(const Routing& routing);
  /// The net now has these uses. Its earlier ones are forgotten when the index is next rebuilt.
  void add(NetId net, std::span<const Use> uses);
  void clear();

 private:
  /// Neighbouring resources share a list, so that a straight run makes few entries.
  static constexpr int sharingBits = 2;

  struct Entry {
    NetId net;
    std::uint32_t next;
  };

  std::vector<std::uint32_t> heads_;  // into entries_, where 0 ends a list
  std::vector<Entry> entries_;
  std::size_t freshSize_ = 0;
};

}  // namespace tollway
