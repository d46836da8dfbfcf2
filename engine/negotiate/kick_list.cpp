#include "engine/negotiate/kick_list.hpp"

#include <algorithm>
#include <utility>

#include "engine/base/vectors.hpp"

namespace tollway {

KickList::KickList(std::span<const NetId> nets, std::size_t netCount, int patience)
    : patience_(patience), kicksLeft_(netCount), neighbours_(netCount) {
  noteGain(nets);
}

NetId KickList::draw(Random& random) {
  NetId& place = waiting_[random.below(waiting_.size())];
  const NetId net = place;
  if (--kicksLeft_[idx(net)] == 0) {
    place = waiting_.back();
    waiting_.pop_back();
  }
  return net;
}

void KickList::noteConflict(NetId a, NetId b) {
  for (const auto& [net, other] : {std::pair(a, b), {b, a}}) {
    std::vector<NetId>& neighbours = neighbours_[idx(net)];
    const auto place = std::ranges::lower_bound(neighbours, other);
    if (place == neighbours.end() || *place != other) neighbours.insert(place, other);
  }
}

std::vector<NetId> KickList::around(std::span<const NetId> nets) const {
  std::vector<NetId> all(nets.begin(), nets.end());
  for (const NetId net : nets)
    all.insert(all.end(), neighbours_[idx(net)].begin(), neighbours_[idx(net)].end());
  return distinct(std::move(all));
}

void KickList::noteGain(std::span<const NetId> nets) {
  for (const NetId net : around(nets))
    if (std::exchange(kicksLeft_[idx(net)], patience_) == 0 && patience_ > 0) waiting_.push_back(net);
}

}  // namespace tollway
