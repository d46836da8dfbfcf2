#include "engine/chip/placed/guides.hpp"

#include <bit>

#include "engine/base/vectors.hpp"

namespace tollway {

void addGuides(const GcellRouting& gcells, const LayerPlan& plan, std::size_t net,
               std::vector<LayerRect>& guides) {
  const Chip& chip = gcells.chip;
  const std::span<const Tile> pins = chip.pinsOf(chip.nets[net]);
  thread_local std::vector<Tile> stacked;
  stacked.clear();
  const auto stack = [&](Tile at, int top) {
    for (int layer = at.layer; layer <= top; ++layer)
      stacked.push_back({at.x, at.y, static_cast<std::int16_t>(layer)});
  };
  const std::span<const ChipSegment> route = gcells.routes.of(net);
  for (const ChipSegment& segment : route)
    if (segment.axis() == Axis::Z) stack(segment.from, segment.to.layer);

  // A wire that joins two pins within their gcell needs a layer of each direction.
  const int last = 31 - std::countl_zero(plan.wired()), lowest = std::countr_zero(plan.wired());
  const int highestPin = std::ranges::max(pins, {}, &Tile::layer).layer;
  thread_local std::vector<Tile> sorted;
  sorted.assign(pins.begin(), pins.end());
  std::ranges::sort(sorted);
  for (std::size_t at = 0; at < sorted.size(); ++at) {
    const bool shared = route.empty() || (at > 0 && sorted[at - 1] == sorted[at]);
    const int reached = route.empty() ? highestPin : sorted[at].layer;
    stack(sorted[at], std::max(reached, std::min(last, std::max(lowest, reached) + (shared ? 1 : 0))));
  }
  sortUnique(stacked);

  std::vector<bool> onWire(stacked.size());
  for (const ChipSegment& segment : route) {
    if (segment.axis() == Axis::Z) continue;
    guides.push_back(gcells.grid.rectOf(segment.from, segment.to));
    for (auto at = std::ranges::lower_bound(stacked, segment.from); at != stacked.end() && *at <= segment.to;
         ++at)
      if (at->layer == segment.from.layer && at->y >= segment.from.y && at->y <= segment.to.y)
        onWire[at - stacked.begin()] = true;
  }
  for (std::size_t at = 0; at < stacked.size(); ++at)
    if (!onWire[at]) guides.push_back(gcells.grid.rectOf(stacked[at], stacked[at]));
}

}  // namespace tollway
