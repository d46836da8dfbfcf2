#include "engine/chip/check/guide_tracing.hpp"

#include <fmt/core.h>

#include <array>
#include <queue>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/zeroed.hpp"

namespace tollway {
namespace {

/// Of all guides together. Tracing takes about a second for each ten million.
constexpr std::int64_t mostGuidedGcells = 300'000'000;
/// In steps within one guide: a step between two guides that only abut, and one onto a full edge.
constexpr Cost abuttingStep = 16, overflowingStep = 4096;
constexpr int repairPasses = 3;

class GuideTracer {
 public:
  GuideTracer(const PlacedChip& design, GcellRouting& gcells)
      : design_(design),
        grid_(gcells.grid),
        chip_(gcells.chip),
        room_(chip_.capacities()),
        spotOf_(chip_.nodeCount()),
        strides_{1, static_cast<std::uint32_t>(chip_.columns),
                 static_cast<std::uint32_t>(chip_.columns * chip_.rows)} {}

  /// Replaces the net's steps, which are numbered as by `Chip::edgeOf`.
  void trace(std::size_t net, std::span<const LayerRect> guides, std::vector<std::uint32_t>& steps) {
    charge(net, steps, -1);
    steps.clear();
    for (const LayerRect& guide : guides) cover(guide);
    if (const std::size_t pins = placePins(net); pins > 1) grow(chip_.nets[net], pins, steps);
    for (const GuidedSpot& spot : spots_) spotOf_[spot.node] = 0;
    spots_.clear();
    charge(net, steps, 1);
  }

  bool overflows(std::span<const std::uint32_t> steps) const {
    return std::ranges::any_of(
        steps, [&](std::uint32_t step) { return step < room_.size() && room_[step] < 0; });
  }

 private:
  struct GuidedSpot {
    std::uint32_t node;
    std::uint8_t within = 0;  // a bit for each axis along which the step to the next tile stays in one guide
    bool pin = false;
    Cost distance = infiniteCost;
    std::uint32_t from = 0, step = 0;
  };

  void charge(std::size_t net, std::span<const std::uint32_t> steps, int sign) {
    for (const std::uint32_t step : steps)
      if (step < room_.size()) room_[step] -= sign * chip_.use(chip_.nets[net], 0);
  }

  void cover(const LayerRect& guide) {
    const auto [low, high] = grid_.gcellsUnder(guide);
    for (Tile at = low; at.y <= high.y; ++at.y) {
      for (at.x = low.x; at.x <= high.x; ++at.x) {
        std::uint32_t& spot = spotOf_[chip_.nodeOf(at)];
        if (spot == 0) spots_.push_back({chip_.nodeOf(at)}), spot = static_cast<std::uint32_t>(spots_.size());
        spots_[spot - 1].within |= int{at.x < high.x} | int{at.y < high.y} << 1;
      }
    }
  }

  /// Returns how many of the covered tiles hold a pin.
  std::size_t placePins(std::size_t net) {
    const auto covered = [&](Tile tile) { return spotOf_[chip_.nodeOf(tile)] != 0; };
    std::size_t count = 0;
    for (std::uint32_t p = 0; p < chip_.nets[net].pinCount; ++p) {
      Tile& pin = chip_.pins[chip_.nets[net].firstPin + p];
      design_.forEachShape(design_.pinsOf(design_.nets[net])[p], [&](const LayerRect& shape) {
        const auto [low, high] = grid_.gcellsUnder(shape);
        for (Tile at = low; at.y <= high.y && !covered(pin); ++at.y)
          for (at.x = low.x; at.x <= high.x && !covered(pin); ++at.x)
            if (covered(at)) pin = at;
      });
      if (covered(pin) && !std::exchange(spots_[spotOf_[chip_.nodeOf(pin)] - 1].pin, true)) ++count;
    }
    return count;
  }

  Cost costOf(const Chip::Net& net, const GuidedSpot& lower, int axis, int layer) const {
    if (axis == 2) return 1;
    const bool full = room_[axis * chip_.nodeCount() + lower.node] < chip_.use(net, layer);
    const bool stray = !net.mayUse(layer) || design_.layers[layer].horizontal != (axis == 0);
    return ((lower.within >> axis & 1) != 0 ? 1 : abuttingStep) +
           (int{full} + 4 * int{stray}) * overflowingStep;
  }

  /// Dijkstra's search, in which each pin that is reached makes its path a source. Pieces of the guides that
  /// only a pin joins are traced one after another.
  void grow(const Chip::Net& net, std::size_t pinsLeft, std::vector<std::uint32_t>& steps) {
    for (std::uint32_t root = 0; root < spots_.size() && pinsLeft > 0; ++root) {
      if (!spots_[root].pin) continue;
      reach(root, 0);
      while (!queue_.empty() && pinsLeft > 0) {
        const auto [distance, at] = queue_.top();
        queue_.pop();
        if (distance > spots_[at].distance) continue;
        if (std::exchange(spots_[at].pin, false)) {
          --pinsLeft;
          for (std::uint32_t on = at; spots_[on].distance > 0; on = spots_[on].from) {
            steps.push_back(spots_[on].step);
            reach(on, 0);
          }
        }
        relax(net, at);
      }
    }
    queue_ = {};
  }

  void reach(std::uint32_t spot, Cost distance) { queue_.emplace(spots_[spot].distance = distance, spot); }

  void relax(const Chip::Net& net, std::uint32_t at) {
    const GuidedSpot& here = spots_[at];
    const Tile tile = chip_.tileOf(here.node);
    const std::array<int, 3> place{tile.x, tile.y, tile.layer},
        size{chip_.columns, chip_.rows, static_cast<int>(chip_.layers.size())};
    for (int axis = 0; axis < 3; ++axis) {
      for (const bool up : {false, true}) {
        if (up ? place[axis] + 1 == size[axis] : place[axis] == 0) continue;
        const std::uint32_t next = spotOf_[up ? here.node + strides_[axis] : here.node - strides_[axis]];
        if (next == 0) continue;
        GuidedSpot& there = spots_[next - 1];
        const GuidedSpot& lower = up ? here : there;
        const Cost distance = here.distance + costOf(net, lower, axis, tile.layer);
        if (distance >= there.distance) continue;
        there.from = at;
        there.step = axis * chip_.nodeCount() + lower.node;
        reach(next - 1, distance);
      }
    }
  }

  const PlacedChip& design_;
  const GcellGrid& grid_;
  Chip& chip_;
  std::vector<Amount> room_;
  ZeroedVector<std::uint32_t> spotOf_;  // by node: one more than its place in `spots_`, or 0
  std::array<std::uint32_t, 3> strides_;
  std::vector<GuidedSpot> spots_;
  std::priority_queue<std::pair<Cost, std::uint32_t>, std::vector<std::pair<Cost, std::uint32_t>>,
                      std::greater<>>
      queue_;
};

void refuseVastGuides(const GcellGrid& grid, const RouteGuides& guides) {
  std::int64_t covered = 0;
  for (const LayerRect& guide : guides.rects) {
    const auto [low, high] = grid.gcellsUnder(guide);
    covered += std::int64_t{high.x - low.x + 1} * (high.y - low.y + 1);
  }
  if (covered > mostGuidedGcells)
    throw Error(
        fmt::format("the guides cover {} gcells in all, past the limit of {}", covered, mostGuidedGcells));
}

/// The longest straight runs, in rising order. A net with no wire has no route.
std::vector<ChipSegment> runsOf(const Chip& chip, std::span<const std::uint32_t> steps) {
  std::vector<ChipSegment> units, runs;
  for (const std::uint32_t step : steps) {
    const auto axis = static_cast<Axis>(step / chip.nodeCount());
    ChipSegment& unit = units.emplace_back();
    unit.from = unit.to = chip.tileOf(step % chip.nodeCount());
    ++(axis == Axis::X ? unit.to.x : axis == Axis::Y ? unit.to.y : unit.to.layer);
  }
  if (std::ranges::all_of(units, [](const ChipSegment& unit) { return unit.axis() == Axis::Z; })) return runs;
  std::ranges::sort(units, {}, [](const ChipSegment& unit) {
    const Tile t = unit.from;
    const Axis axis = unit.axis();
    return axis == Axis::X   ? std::tuple(axis, t.layer, t.y, t.x)
           : axis == Axis::Y ? std::tuple(axis, t.layer, t.x, t.y)
                             : std::tuple(axis, t.x, t.y, t.layer);
  });
  for (const ChipSegment& unit : units)
    if (!runs.empty() && runs.back().axis() == unit.axis() && runs.back().to == unit.from)
      runs.back().to = unit.to;
    else
      runs.push_back(unit);
  std::ranges::sort(runs);
  return runs;
}

}  // namespace

void traceGuides(const PlacedChip& design, const RouteGuides& guides, GcellRouting& gcells) {
  refuseVastGuides(gcells.grid, guides);
  GuideTracer tracer(design, gcells);
  std::vector<std::vector<std::uint32_t>> steps(guides.netCount());
  for (int pass = 0; pass <= repairPasses; ++pass) {
    for (std::size_t net = 0; net < steps.size(); ++net)
      if (pass == 0 || tracer.overflows(steps[net])) tracer.trace(net, guides.of(net), steps[net]);
  }
  gcells.routes = {};
  for (const std::vector<std::uint32_t>& ofNet : steps) gcells.routes.addNet(runsOf(gcells.chip, ofNet));
}

}  // namespace tollway
