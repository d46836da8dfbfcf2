#include "engine/negotiate/users.hpp"

#include <algorithm>

#include "engine/base/parallel.hpp"

namespace tollway {
namespace {

/// Routes lie all over the heap, so a scan asks for each one this many nets early.
constexpr std::uint32_t lookAhead = 8;
/// Where shadows are cast few resources are used, so distant ones share a list too.
constexpr std::uint32_t sparseLists = 1 << 19;
/// Routes there have thousands of steps.
constexpr std::size_t longRoutesPerTask = 4;

}  // namespace

std::vector<NetId> allNets(const Routing& routing) {
  std::vector<NetId> nets(routing.netCount());
  for (std::uint32_t i = 0; i < nets.size(); ++i) nets[i] = NetId{i};
  return nets;
}

std::vector<NetId> filterNets(const Routing& routing, std::vector<NetId> nets,
                              const std::function<bool(NetId, std::span<const Use>)>& wanted,
                              std::size_t grain) {
  constexpr NetId dropped{UINT32_MAX};
  if (routing.facts().castsShadows) grain = longRoutesPerTask;
  parallelRanges(nets.size(), grain, [&](std::size_t begin, std::size_t end) {
    std::vector<Use> uses;
    for (std::size_t i = begin; i < end; ++i) {
      if (i + lookAhead < end) routing.prefetch(nets[i + lookAhead]);
      NetId& net = nets[i];
      uses.clear();
      routing.fabric().uses(net, routing.route(net), uses);
      if (!wanted(net, uses)) net = dropped;
    }
  });
  std::erase(nets, dropped);
  return nets;
}

std::vector<NetId> Users::candidates(const Routing& routing, std::span<const ResourceId> resources) {
  if (resources.empty()) return {};
  refresh(routing);
  std::vector<bool> listed(routing.netCount());
  std::vector<NetId> nets;
  for (const ResourceId r : resources) {
    forEachCandidate(
        r,
        [&](NetId net) {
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
    const std::uint32_t list = listOf(use.resource);
    std::uint32_t& head = heads_[list];
    std::uint8_t& filled = filled_[list];
    const bool listed = filled > 0 && chunks_[head].entries[filled - 1] >> sharers == idx(net);
    if (!listed && (filled == 0 || filled == Chunk().entries.size())) {
      chunks_.push_back({.next = head});
      head = static_cast<std::uint32_t>(chunks_.size() - 1);
      filled = 0;
    }
    filled += listed ? 0 : 1;
    chunks_[head].entries[filled - 1] |= idx(net) << sharers | bitOf(use.resource);
  }
}

void Users::clear() {
  heads_ = std::vector<std::uint32_t>();
  chunks_ = std::vector<Chunk>();
}

void Users::refresh(const Routing& routing) {
  if (!heads_.empty() && chunks_.size() <= 2 * freshSize_) return;
  listMask_ = routing.facts().castsShadows ? sparseLists - 1 : UINT32_MAX;
  heads_.assign(std::min<std::size_t>(routing.ledger().size() >> sharingBits, listMask_) + 1, 0);
  filled_.assign(heads_.size(), 0);
  chunks_.assign(1, {});
  std::vector<Use> uses;
  for (const NetId net : allNets(routing)) {
    if (idx(net) + lookAhead < routing.netCount()) routing.prefetch(NetId{idx(net) + lookAhead});
    uses.clear();
    routing.fabric().uses(net, routing.route(net), uses);
    add(net, uses);
  }
  freshSize_ = chunks_.size();
}

}  // namespace tollway
