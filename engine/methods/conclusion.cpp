#include "engine/methods/conclusion.hpp"

#include <algorithm>

#include "engine/negotiate/hot_spots.hpp"

namespace tollway {
namespace {

constexpr std::size_t maxHotSpots = 20;

}  // namespace

void describeCongestion(const Routing& routing, Outcome& outcome) {
  const Ledger& ledger = routing.ledger();
  const auto priceOf = [&](ResourceId r) {
    return static_cast<double>(ledger.price(r)) / routing.facts().costPerLength;
  };
  for (const BusyResource& busy : busiestResources(routing, maxHotSpots)) {
    HotSpot& spot = outcome.hotSpots.emplace_back(
        HotSpot{routing.fabric().resourceName(busy.resource), ledger.capacity(busy.resource),
                ledger.load(busy.resource), priceOf(busy.resource), idx(busy.resource)});
    for (const NetId net : busy.nets) spot.nets.push_back(routing.fabric().netName(net));
  }
  for (const ResourceId r : ledger.active()) {
    if (ledger.price(r) > 0) outcome.prices.emplace_back(idx(r), static_cast<float>(priceOf(r)));
  }
  std::ranges::sort(outcome.prices);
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
