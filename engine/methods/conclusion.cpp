#include "engine/methods/conclusion.hpp"

#include <algorithm>

#include "engine/negotiate/users.hpp"

namespace tollway {
namespace {

constexpr std::size_t maxHotSpots = 20;

/// The resources with the most overflow, and after them the full ones with the highest price.
std::vector<ResourceId> busiestResources(const Ledger& ledger) {
  std::vector<ResourceId> worst = ledger.active();
  std::erase_if(worst, [&](ResourceId r) {
    return ledger.overflow(r) == 0 && (ledger.price(r) == 0 || ledger.room(r) > 0);
  });
  const auto shown = static_cast<std::ptrdiff_t>(std::min(maxHotSpots, worst.size()));
  std::ranges::partial_sort(worst, worst.begin() + shown, {}, [&](ResourceId r) {
    return std::tuple(-ledger.overflow(r), -ledger.price(r), r);
  });
  worst.resize(shown);
  return worst;
}

void nameNetsOnHotSpots(const Routing& routing, std::span<HotSpot> spots) {
  std::vector<bool> hot(routing.ledger().size());
  for (const HotSpot& spot : spots) hot[spot.id] = true;
  const auto isHot = [&](const Use& use) -> bool { return hot[idx(use.resource)]; };
  const auto touches = [&](NetId /*net*/, std::span<const Use> uses) {
    return std::ranges::any_of(uses, isHot);
  };
  for (const NetId net : filterNets(routing, allNets(routing), touches, 512)) {
    std::vector<Use> uses;
    routing.fabric().uses(net, routing.route(net), uses);
    for (const Use& use : uses) {
      if (isHot(use))
        std::ranges::find(spots, idx(use.resource), &HotSpot::id)
            ->nets.push_back(routing.fabric().netName(net));
    }
  }
}

}  // namespace

void describeCongestion(const Routing& routing, Outcome& outcome) {
  const Ledger& ledger = routing.ledger();
  const auto priceOf = [&](ResourceId r) {
    return static_cast<double>(ledger.price(r)) / routing.facts().costPerLength;
  };
  const std::vector<ResourceId> busiest = busiestResources(ledger);
  for (const ResourceId r : busiest)
    outcome.hotSpots.push_back(
        {routing.fabric().resourceName(r), ledger.capacity(r), ledger.load(r), priceOf(r), idx(r)});
  if (!busiest.empty()) nameNetsOnHotSpots(routing, std::span(outcome.hotSpots).last(busiest.size()));
  for (const ResourceId r : ledger.active())
    if (ledger.price(r) > 0) outcome.prices.emplace_back(idx(r), static_cast<float>(priceOf(r)));
  std::ranges::sort(outcome.prices);
}

std::shared_ptr<const ResourceUsage> resourceUsage(const Routing& routing,
                                                   std::function<std::string(std::uint32_t)> nameOf,
                                                   std::vector<int> grid) {
  const Ledger& ledger = routing.ledger();
  ResourceUsage usage{.nameOf = std::move(nameOf), .grid = std::move(grid)};
  for (std::uint32_t id = 0; id < ledger.size(); ++id) {
    const ResourceId r{id};
    usage.capacities.push_back(ledger.capacity(r));
    usage.loads.push_back(ledger.load(r));
    usage.prices.push_back(static_cast<double>(ledger.price(r)) / routing.facts().costPerLength);
  }
  return std::make_shared<const ResourceUsage>(std::move(usage));
}

Outcome conclude(Outcome checked, Outcome found, const Routing& routing) {
  const bool proved = found.status == (checked.legal() ? Status::Optimal : Status::Unroutable);
  if (!proved) found.status = checked.status;
  if (found.status == Status::Optimal) found.lowerBound = checked.cost;
  found.nets = checked.nets;
  found.unrouted = checked.unrouted;
  found.totalOverflow = checked.totalOverflow;
  found.maxOverflow = checked.maxOverflow;
  found.overflowedResources = checked.overflowedResources;
  found.wirelength = checked.wirelength;
  found.vias = checked.vias;
  found.cost = checked.cost;
  found.findings.insert(found.findings.begin(), checked.findings.begin(), checked.findings.end());
  if (found.cut) found.status = Status::Unroutable;
  describeCongestion(routing, found);
  return found;
}

}  // namespace tollway
