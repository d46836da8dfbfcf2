#include "engine/chip/placed/capacity.hpp"

#include <bit>
#include <cmath>

#include "engine/base/parallel.hpp"
#include "engine/chip/placed/track_map.hpp"

namespace tollway {
namespace {

/// Where the user gives no adjustment, at least this share of a layer's free tracks is left for the detailed
/// router's detours.
constexpr double leastDetourShare = 0.2;
/// It is this share if all other tracks of the direction lie higher, where wires are out of the pins' way.
constexpr double mostDetourShare = 0.85;
/// The tracks that each pin in a gcell takes from it: on the first layer with wire at or above the pin, where
/// its via lands, and on the next.
constexpr std::array tracksPerPin{0.3, 0.15};

Amount wholeTracks(double tracks) { return static_cast<Amount>(std::max(0.0, tracks + 1e-9)); }

double detourShareOf(const PlacedChip& design, const LayerPlan& plan, int layer) {
  if (plan.adjustments[layer]) return 0;
  double all = 0, above = 0;
  for (int other = 0; other < std::ssize(design.layers); ++other) {
    if (!plan.carriesWire(other) || design.layers[other].horizontal != design.layers[layer].horizontal)
      continue;
    const auto tracks = static_cast<double>(design.layers[other].tracks.size());
    all += tracks;
    above += other > layer ? tracks : 0;
  }
  return std::max(leastDetourShare, mostDetourShare * above / std::max(all, 1.0));
}

/// For each edge, the stretch from the middle of its first gcell to the border, and from there to the middle
/// of its second.
std::vector<TrackMap::TrackStretch> halvesOfEdges(const GcellLines& lines) {
  std::vector<TrackMap::TrackStretch> halves;
  for (int gcell = 1; gcell < lines.count(); ++gcell) {
    halves.push_back({lines.centre(gcell - 1), lines[gcell]});
    halves.push_back({lines[gcell], lines.centre(gcell)});
  }
  return halves;
}

class LayerCapacities {
 public:
  LayerCapacities(const PlacedChip& design, const GcellGrid& grid, const Chip& chip, const LayerPlan& plan,
                  int layer)
      : grid_(grid),
        chip_(chip),
        plan_(plan),
        layer_(layer),
        horizontal_(design.layers[layer].horizontal),
        detours_(detourShareOf(design, plan, layer)),
        tracks_(design, layer, grid.along(!horizontal_), halvesOfEdges(grid.along(horizontal_)),
                TrackMap::SignalPins::Block),
        pinsIn_(static_cast<std::size_t>(chip.columns) * chip.rows) {
    for (const Tile pin : chip.pins) {
      if (pin.layer > layer) continue;
      PinsInGcell& pins = pinsIn_[pin.y * chip.columns + pin.x];
      const auto between = static_cast<std::size_t>(wiredLayersBelow(layer) - wiredLayersBelow(pin.layer));
      if (between >= tracksPerPin.size()) continue;
      ++pins.count;
      pins.tracks += static_cast<float>(tracksPerPin[between]);
    }
  }

  void fill(double reserve, GcellCapacities& capacities) const {
    std::vector<Amount> through;
    for (int row = 0; row < grid_.along(!horizontal_).count(); ++row) {
      tracks_.countFreeInPairs(row, through);
      for (int edge = 0; edge < std::ssize(through); ++edge) {
        const Tile from = tileAt(row, edge), to = tileAt(row, edge + 1);
        const PinsInGcell &first = pinsIn_[from.y * chip_.columns + from.x],
                          &second = pinsIn_[to.y * chip_.columns + to.x];
        Amount forPins = 0;
        // A pin beside an obstruction, or on one, needs a track only from the border of its gcell outwards.
        if (through[edge] < tracks_.tracksIn(row)) {
          const auto leaving = [&](const PinsInGcell& pins, int half) {
            return pins.count == 0 ? 0 : std::min(pins.count, tracks_.freeIn(row, 2 * edge + half));
          };
          forPins = std::max(leaving(first, 1), leaving(second, 0));
        }
        const Amount free =
            adjustedCapacity(std::max(through[edge], forPins), grid_, from, horizontal_, plan_);
        const double kept = reserve * (detours_ * free + (first.tracks + second.tracks) / 2);
        const std::uint32_t id = chip_.edgeOf(from, horizontal_ ? Axis::X : Axis::Y);
        capacities.free[id] = free;
        capacities.planned[id] =
            through[edge] < forPins ? free : std::max(std::min(free, 1), wholeTracks(free - kept + 0.5));
      }
    }
  }

 private:
  struct PinsInGcell {
    int count = 0;
    float tracks = 0;
  };

  int wiredLayersBelow(int layer) const { return std::popcount(plan_.wired() & ((1U << layer) - 1)); }
  Tile tileAt(int row, int place) const {
    return {static_cast<std::int16_t>(horizontal_ ? place : row),
            static_cast<std::int16_t>(horizontal_ ? row : place), static_cast<std::int16_t>(layer_)};
  }

  const GcellGrid& grid_;
  const Chip& chip_;
  const LayerPlan& plan_;
  int layer_;
  bool horizontal_;
  double detours_;
  TrackMap tracks_;
  std::vector<PinsInGcell> pinsIn_;
};

}  // namespace

Amount adjustedCapacity(Amount tracks, const GcellGrid& grid, Tile from, bool horizontal,
                        const LayerPlan& plan) {
  double left = tracks * (1 - plan.adjustments[from.layer].value_or(0));
  for (const LayerPlan::AdjustedRegion& region : plan.regions) {
    // The edge counts by the share of its border that the region comes within half a gcell of.
    const GcellLines &along = grid.along(horizontal), &across = grid.along(!horizontal);
    const int place = horizontal ? from.x : from.y, row = horizontal ? from.y : from.x;
    const auto [start, end, low, high] =
        horizontal ? std::array{region.left, region.right, region.bottom, region.top}
                   : std::array{region.bottom, region.top, region.left, region.right};
    if ((region.layers >> from.layer & 1) == 0 || end <= along.centre(place) ||
        start >= along.centre(place + 1))
      continue;
    const double shared = std::min<double>(high, across[row + 1]) - std::max<double>(low, across[row]);
    left *= 1 - region.adjustment * std::max(0.0, shared) / (across[row + 1] - across[row]);
  }
  return wholeTracks(left);
}

GcellCapacities capacitiesOf(const PlacedChip& design, const GcellGrid& grid, const Chip& chip,
                             const LayerPlan& plan, double reserve) {
  GcellCapacities capacities;
  parallelFor(
      2,
      [&](std::size_t which) {
        (which == 0 ? capacities.free : capacities.planned).resize(std::size_t{2} * chip.nodeCount());
      });
  parallelFor(design.layers.size(), [&](std::size_t layer) {
    if (plan.carriesWire(static_cast<int>(layer)))
      LayerCapacities(design, grid, chip, plan, static_cast<int>(layer)).fill(reserve, capacities);
  });
  return capacities;
}

}  // namespace tollway
