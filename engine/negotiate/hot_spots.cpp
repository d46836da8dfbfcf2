#include "engine/negotiate/hot_spots.hpp"

#include <algorithm>
#include <tuple>

#include "engine/negotiate/users.hpp"

namespace tollway {

std::vector<BusyResource> busiestResources(const Routing& routing, std::size_t most) {
  const Ledger& ledger = routing.ledger();
  std::vector<ResourceId> worst = ledger.active();
  std::erase_if(worst, [&](ResourceId r) {
    return ledger.overflow(r) == 0 && (ledger.price(r) == 0 || ledger.room(r) > 0);
  });
  const auto shown = static_cast<std::ptrdiff_t>(std::min(most, worst.size()));
  std::ranges::partial_sort(worst, worst.begin() + shown, {}, [&](ResourceId r) {
    return std::tuple(-ledger.overflow(r), -ledger.price(r), r);
  });
  worst.resize(shown);
  if (worst.empty()) return {};

  std::vector<BusyResource> busy;
  std::vector<bool> isWorst(ledger.size());
  for (const ResourceId r : worst) {
    busy.push_back({r, {}});
    isWorst[idx(r)] = true;
  }
  const auto touches = [&](NetId /*net*/, std::span<const Use> uses) {
    return std::ranges::any_of(uses, [&](const Use& use) { return isWorst[idx(use.resource)]; });
  };
  std::vector<Use> uses;
  for (const NetId net : filterNets(routing, allNets(routing), touches, 512)) {
    uses.clear();
    routing.fabric().uses(net, routing.route(net), uses);
    for (const Use& use : uses) {
      if (isWorst[idx(use.resource)])
        std::ranges::find(busy, use.resource, &BusyResource::resource)->nets.push_back(net);
    }
  }
  return busy;
}

}  // namespace tollway
