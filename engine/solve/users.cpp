#include "engine/solve/users.hpp"

#include <algorithm>

#include "engine/base/parallel.hpp"

namespace tollway {

std::vector<NetId> allNets(const Routing& routing) {
  std::vector<NetId> nets(routing.netCount());
  for (std::uint32_t i = 0; i < nets.size(); ++i) nets[i] = NetId{i};
  return nets;
}

std::vector<NetId> filterNets(const Routing& routing, std::vector<NetId> nets,
                              const std::function<bool(NetId, std::span<const Use>)>& wanted,
                              std::size_t grain) {
  constexpr NetId dropped{UINT32_MAX};
  parallelRanges(nets.size(), grain, [&](std::size_t begin, std::size_t end) {
    std::vector<Use> uses;
    for (NetId& net : std::span(nets).subspan(begin, end - begin)) {
      uses.clear();
      routing.fabric().uses(net, routing.route(net), uses);
      if (!wanted(net, uses)) net = dropped;
    }
  });
  std::erase(nets, dropped);
  return nets;
}

std::vector<NetId> Users::suspects(const Routing& routing, std::span<const ResourceId> resources) {
  if (resources.empty()) return {};
  refresh(routing);
  std::vector<bool> listed(routing.netCount());
  std::vector<NetId> nets;
  for (const ResourceId r : resources) {
    forEachSuspect(r, [&](NetId net) {
      if (!listed[idx(net)]) nets.push_back(net);
      listed[idx(net)] = true;
    });
  }
  std::ranges::sort(nets);
  return nets;
}

void Users::add(NetId net, std::span<const Use> uses) {
  if (heads_.empty()) return;
  for (const Use& use : uses) {
    std::uint32_t& head = heads_[idx(use.resource) >> sharingBits];
    if (head != 0 && entries_[head].net == net) continue;
    entries_.push_back({net, head});
    head = static_cast<std::uint32_t>(entries_.size() - 1);
  }
}

void Users::clear() {
  heads_ = std::vector<std::uint32_t>();
  entries_ = std::vector<Entry>();
}

void Users::refresh(const Routing& routing) {
  if (!heads_.empty() && entries_.size() <= 2 * freshSize_) return;
  heads_.assign((routing.ledger().size() >> sharingBits) + 1, 0);
  entries_.resize(1);
  std::vector<Use> uses;
  for (const NetId net : allNets(routing)) {
    uses.clear();
    routing.fabric().uses(net, routing.route(net), uses);
    add(net, uses);
  }
  freshSize_ = entries_.size();
}

}  // namespace tollway
