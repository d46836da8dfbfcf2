#pragma once

#include <array>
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
  std::vector<NetId> candidates(const Routing& routing, std::span<const ResourceId> resources);
  /// The same for one resource, with repeats, from any thread. `refresh` must come first.
  template <class Visit>
  void forEachCandidate(ResourceId r, Visit visit) const {
    const std::uint32_t bit = bitOf(r);
    for (std::uint32_t at = heads_[listOf(r)]; at != 0; at = chunks_[at].next) {
      for (const std::uint32_t entry : chunks_[at].entries)
        if ((entry & bit) != 0) visit(NetId{entry >> sharers});
    }
  }
  /// Builds the index if it is missing, or has gathered too much that is out of date.
  void refresh(const Routing& routing);
  /// The net has gained these uses. Those that it lost are forgotten when the index is next rebuilt.
  void add(NetId net, std::span<const Use> uses);
  void clear();

 private:
  /// Neighbouring resources share a list, so that a straight run makes few entries.
  static constexpr int sharingBits = 2, sharers = 1 << sharingBits;

  /// Part of a list. An entry is a net, above a bit for each of the list's resources that it uses; or 0.
  struct alignas(32) Chunk {
    std::array<std::uint32_t, 7> entries{};
    std::uint32_t next = 0;
  };

  static std::uint32_t bitOf(ResourceId r) { return 1U << idx(r) % sharers; }
  std::uint32_t listOf(ResourceId r) const { return idx(r) >> sharingBits & listMask_; }

  std::uint32_t listMask_ = UINT32_MAX;
  std::vector<std::uint32_t> heads_;  // into chunks_, where 0 ends a list
  std::vector<std::uint8_t> filled_;  // entries in the first chunk of each list
  std::vector<Chunk> chunks_;
  std::size_t freshSize_ = 0;
};

}  // namespace tollway
