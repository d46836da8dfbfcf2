#pragma once

#include <span>
#include <vector>

#include "engine/base/ids.hpp"
#include "engine/base/random.hpp"

namespace tollway {

/// The nets that are still worth a kick. A net leaves the list after so many kicks, and a gain near it brings
/// it back. So the kicks that a net gets depend on its neighbourhood, and not on the size of the problem.
class KickList {
 public:
  /// `nets` may be kicked, `patience` times each between gains. All nets are below `netCount`.
  KickList(std::span<const NetId> nets, std::size_t netCount, int patience);

  bool empty() const { return waiting_.empty(); }
  NetId draw(Random& random);
  /// One net has been in the other's way, which makes them neighbours.
  void noteConflict(NetId a, NetId b);
  /// These nets and their neighbours, in order.
  std::vector<NetId> around(std::span<const NetId> nets) const;
  /// These nets have moved, and the routing has gained by it.
  void noteGain(std::span<const NetId> nets);

 private:
  int patience_;
  std::vector<NetId> waiting_;
  std::vector<int> kicksLeft_;                  // by net
  std::vector<std::vector<NetId>> neighbours_;  // by net, in order
};

}  // namespace tollway
