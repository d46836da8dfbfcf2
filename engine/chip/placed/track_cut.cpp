#include "engine/chip/placed/track_cut.hpp"

#include <fmt/core.h>

#include "engine/chip/check/check.hpp"
#include "engine/chip/placed/capacity.hpp"
#include "engine/chip/placed/track_map.hpp"

namespace tollway {
namespace {

/// In gcells.
constexpr std::array cutOffsets{0.0, 0.25, -0.25, 0.45, -0.45, 0.125, -0.125, 0.375, -0.375};

GcellLines shiftedLines(const GcellLines& lines, double offset) {
  std::vector<Dbu> moved{lines[0]};
  for (int line = 1; line < lines.count(); ++line) {
    const Dbu room = offset > 0 ? lines[line + 1] - lines[line] : lines[line] - lines[line - 1];
    moved.push_back(lines[line] + static_cast<Dbu>(offset * room));
  }
  moved.push_back(lines[lines.count()]);
  return GcellLines(std::move(moved));
}

std::int64_t tracksAcross(const PlacedChip& design, const LoweredChip& lowered, const GcellGrid& grid,
                          std::span<const std::uint32_t> edges) {
  const Chip& chip = lowered.chip;
  std::int64_t total = 0;
  for (int layer = 0; layer < std::ssize(design.layers); ++layer) {
    if (!lowered.plan.carriesWire(layer)) continue;
    const bool horizontal = design.layers[layer].horizontal;
    const GcellLines& along = grid.along(horizontal);
    std::vector<TrackMap::TrackStretch> borders;
    for (int line = 1; line < along.count(); ++line) borders.push_back({along[line], along[line]});
    const TrackMap tracks(design, layer, grid.along(!horizontal), std::move(borders),
                          TrackMap::SignalPins::LeaveFree);
    for (const std::uint32_t edge : edges) {
      if ((edge < chip.nodeCount()) != horizontal) continue;
      Tile from = chip.tileOf(edge % chip.nodeCount());
      from.layer = static_cast<std::int16_t>(layer);
      const int free = horizontal ? tracks.freeIn(from.y, from.x) : tracks.freeIn(from.x, from.y);
      total += adjustedCapacity(free, lowered.grid, from, horizontal, lowered.plan);
    }
  }
  return total;
}

/// A pin that lies on both sides of the cut, or touches it, may carry its net across.
bool mustCross(const PlacedChip& design, const Chip& chip, const GcellGrid& grid,
               const std::vector<int>& sides, const PlacedChip::Net& net) {
  std::vector<int> met;
  for (const PlacedChip::CellPin pin : design.pinsOf(net)) {
    const std::size_t first = met.size();
    design.forEachShape(pin, [&](const LayerRect& shape) {
      const auto [low, high] =
          grid.gcellsUnder({shape.left - 1, shape.bottom - 1, shape.right + 1, shape.top + 1});
      for (int y = low.y; y <= high.y; ++y)
        for (int x = low.x; x <= high.x; ++x)
          if (const int side = sides[y * chip.columns + x]; met.size() == first || met.back() != side)
            met.push_back(side);
    });
    if (met.size() > first + 1) return false;
  }
  return std::ranges::count(met, met[0]) < std::ssize(met);
}

std::string describeCut(const PlacedChip& design, const Chip& chip, const GcellGrid& grid,
                        std::span<const std::uint32_t> edges) {
  LayerRect box{design.die.right, design.die.top, design.die.left, design.die.bottom};
  for (const std::uint32_t edge : edges) {
    const Tile from = chip.tileOf(edge % chip.nodeCount());
    const LayerRect gcell = grid.rectOf(from, from);
    const bool horizontal = edge < chip.nodeCount();
    box = {std::min(box.left, horizontal ? gcell.right : gcell.left),
           std::min(box.bottom, horizontal ? gcell.bottom : gcell.top), std::max(box.right, gcell.right),
           std::max(box.top, gcell.top)};
  }
  return fmt::format("the cut between ({}, {}) and ({}, {}) um, counted in free tracks,",
                     design.microns(box.left), design.microns(box.bottom), design.microns(box.right),
                     design.microns(box.top));
}

}  // namespace

std::optional<Cut> cutOnTracks(const PlacedChip& design, const LoweredChip& lowered, const Cut& ofGcells) {
  const Chip& chip = lowered.chip;
  const std::vector<int> sides = tilesApartFrom(chip, ofGcells.ids).labels();
  std::vector<bool> wired(design.nets.size());
  for (const PlacedChip::LaidWire& wire : design.laidWires) wired[wire.net] = true;
  for (const double offset : cutOffsets) {
    const GcellGrid grid{shiftedLines(lowered.grid.xs, offset), shiftedLines(lowered.grid.ys, offset)};
    Cut cut{describeCut(design, chip, grid, ofGcells.ids), ofGcells.resources, ofGcells.ids,
            tracksAcross(design, lowered, grid, ofGcells.ids)};
    for (std::size_t n = 0; n < chip.nets.size(); ++n) {
      const Chip::Net& net = chip.nets[n];
      if (net.pinCount > 0 && !wired[n] && lowered.settings.selects(net.name) &&
          mustCross(design, chip, grid, sides, design.nets[n]))
        cut.nets.push_back(net.name);
    }
    cut.demand = std::ssize(cut.nets);
    if (cut.demand > cut.capacity) return cut;
  }
  return std::nullopt;
}

}  // namespace tollway
