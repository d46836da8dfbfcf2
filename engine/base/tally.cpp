#include "engine/base/tally.hpp"

#include <algorithm>

#include "engine/base/words.hpp"

namespace tollway {
namespace {

constexpr std::size_t maxOverflowsListed = 20;
constexpr std::int64_t maxOpenNetsListed = 1000;

}  // namespace

void tallyOverflow(std::span<const std::int64_t> loads,
                   const std::function<std::int64_t(std::uint32_t)>& capacity,
                   const std::function<std::string(std::uint32_t)>& name, Outcome& outcome) {
  std::vector<std::pair<std::int64_t, std::uint32_t>> worst;
  for (std::uint32_t r = 0; r < loads.size(); ++r) {
    const std::int64_t over = loads[r] == 0 ? 0 : loads[r] - capacity(r);
    if (over <= 0) continue;
    outcome.totalOverflow += over;
    outcome.maxOverflow = std::max(outcome.maxOverflow, over);
    worst.emplace_back(-over, r);
  }
  outcome.overflowedResources = static_cast<std::int64_t>(worst.size());
  std::ranges::sort(worst);
  worst.resize(std::min(worst.size(), maxOverflowsListed));
  for (const auto& [rank, r] : worst)
    outcome.hotSpots.push_back({.resource = name(r), .capacity = capacity(r), .load = loads[r], .id = r});
}

void blameNet(std::uint32_t resource, const std::string& net, Outcome& outcome) {
  const auto spot = std::ranges::find(outcome.hotSpots, resource, &HotSpot::id);
  if (spot != outcome.hotSpots.end() && (spot->nets.empty() || spot->nets.back() != net))
    spot->nets.push_back(net);
}

void reportOpenNet(const std::string& net, Outcome& outcome) {
  if (++outcome.unrouted > maxOpenNetsListed) return;
  outcome.findings.push_back({.kind = "open_nets",
                              .message = "Net " + inQuotes(net) + " is not connected.",
                              .nets = {net},
                              .fault = true});
}

void reportWrongLayer(const std::string& net, Outcome& outcome) {
  outcome.status = Status::Incomplete;
  outcome.findings.push_back({.kind = "wrong_layers",
                              .message = "Net " + inQuotes(net) + " has wire on a layer that is not allowed.",
                              .nets = {net},
                              .fault = true});
}

void settleStatus(Outcome& outcome) {
  outcome.status = outcome.unrouted == 0 && outcome.totalOverflow == 0 ? Status::Routed : Status::Incomplete;
}

}  // namespace tollway
