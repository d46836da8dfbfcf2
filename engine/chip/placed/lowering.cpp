#include "engine/chip/placed/lowering.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/vectors.hpp"
#include "engine/chip/check/contacts.hpp"
#include "engine/chip/placed/capacity.hpp"
#include "engine/chip/placed/pin_access.hpp"
#include "engine/chip/route/memory.hpp"

namespace tollway {
namespace {

constexpr int pitchesInGcell = 15;
/// In steps between gcells.
constexpr double usualViaCost = 1;

/// By the middle pitch of the second to the fourth layer, as in OpenROAD.
Dbu usualGcellSide(const PlacedChip& design) {
  std::vector<std::int64_t> pitches;
  for (std::size_t l = design.layers.size() > 1 ? 1 : 0; l < std::min<std::size_t>(4, design.layers.size());
       ++l)
    pitches.push_back(design.layers[l].pitch);
  std::ranges::sort(pitches);
  return static_cast<Dbu>(
      std::min<std::int64_t>(pitchesInGcell * pitches[pitches.size() / 2], PlacedChip::maxCoordinate));
}

/// Without `given` lines, the last gcell takes what is left over.
GcellLines gcellLinesOf(Dbu low, Dbu high, std::vector<Dbu> given, Dbu side) {
  std::erase_if(given, [&](Dbu line) { return line <= low || line >= high; });
  sortUnique(given);
  const std::int64_t count = side > 0 ? std::max(1, (high - low) / side) : std::ssize(given) + 1;
  if (count > limits::gridSide) {
    throw Error(fmt::format("the die is {} gcells across, past the limit of {}; give a larger placed.gcell",
                            count, limits::gridSide));
  }
  std::vector<Dbu> lines{low};
  for (int line = 1; line < count; ++line) lines.push_back(side > 0 ? low + line * side : given[line - 1]);
  lines.push_back(high);
  return GcellLines(std::move(lines));
}

GcellGrid gcellGridOf(const PlacedChip& design, const PlacedSettings& settings) {
  design.validate();
  Dbu side = 0;
  if (settings.gcell)
    side = static_cast<Dbu>(std::clamp<double>(std::round(*settings.gcell * design.unitsPerMicron), 1,
                                               PlacedChip::maxCoordinate));
  else if (design.gcellXs.empty() || design.gcellYs.empty())
    side = usualGcellSide(design);
  return {gcellLinesOf(design.die.left, design.die.right, design.gcellXs, side),
          gcellLinesOf(design.die.bottom, design.die.top, design.gcellYs, side)};
}

/// The net's own track, and those on both sides that it comes too close to. Of its layers, the worst counts.
Amount tracksTaken(const PlacedChip& design, const PlacedChip::WireRule& rule, std::uint32_t layers) {
  std::int64_t most = 1;
  for (std::size_t l = 0; l < design.layers.size(); ++l) {
    const PlacedChip::Layer& layer = design.layers[l];
    const bool plain = rule.widths[l] <= layer.width && rule.spacings[l] <= layer.spacing;
    if ((layers >> l & 1) == 0 || plain) continue;
    const std::int64_t reach =
        (std::int64_t{rule.widths[l]} + layer.width) / 2 + std::max(rule.spacings[l], layer.spacing);
    most = std::max(most, 2 * ((reach - 1) / layer.pitch) + 1);
  }
  return static_cast<Amount>(std::min(most, limits::width));
}

std::vector<std::string> plainNames(std::vector<std::string> patterns) {
  for (std::string& pattern : patterns) pattern = plainName(pattern);
  return patterns;
}

std::vector<bool> whollyRoutedNets(const PlacedChip& design, std::vector<std::string>& warnings) {
  std::vector<char> whole(design.laidWires.size());
  parallelFor(
      whole.size(), [&](std::size_t i) { whole[i] = wireJoinsPins(design, design.laidWires[i]) ? 1 : 0; },
      64);
  std::vector<bool> routed(design.nets.size());
  std::vector<std::string> partly;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    routed[design.laidWires[i].net] = whole[i] != 0;
    if (whole[i] == 0) partly.push_back(plainName(design.nets[design.laidWires[i].net].name));
  }
  if (!partly.empty())
    warnings.push_back("these nets have wires that do not join all their pins, so they need guides too: " +
                       listOf(partly));
  return routed;
}

void addNets(const PlacedChip& design, const PlacedSettings& settings, LoweredChip& lowered) {
  Chip& chip = lowered.chip;
  const std::vector<bool> routed = whollyRoutedNets(design, lowered.warnings);
  const std::vector<std::string> clocks = plainNames(settings.clockNets),
                                 critical = plainNames(settings.criticalNets);
  chip.nets.resize(design.nets.size());
  std::uint32_t pins = 0;
  for (std::size_t n = 0; n < design.nets.size(); ++n) {
    chip.nets[n].firstPin = pins;
    pins += chip.nets[n].pinCount = routed[n] || design.nets[n].pinCount < 2 ? 0 : design.nets[n].pinCount;
  }
  chip.pins.resize(pins);
  const auto lowerNet = [&](std::size_t n) {
    const PlacedChip::Net& given = design.nets[n];
    Chip::Net& net = chip.nets[n];
    net.name = plainName(given.name);
    net.id = static_cast<std::int64_t>(n);
    const bool clock = clocks.empty() ? given.clock : matchesAny(clocks, net.name);
    const std::uint32_t layers = clock ? lowered.plan.clocks : lowered.plan.signals;
    if (layers != lowered.plan.wired()) net.barredLayers = ~layers;
    if (given.rule >= 0) net.width = tracksTaken(design, design.rules[given.rule], layers);
    net.critical = matchesAny(critical, net.name);
    if (net.pinCount > 0)
      choosePinAccess(design, lowered.grid, given, std::span(chip.pins).subspan(net.firstPin, net.pinCount));
  };
  parallelFor(design.nets.size(), lowerNet, 256);

  for (const auto* patterns : {&clocks, &critical}) {
    for (const std::string& pattern : *patterns)
      if (std::ranges::none_of(chip.nets,
                               [&](const Chip::Net& net) { return matchesPattern(pattern, net.name); }))
        lowered.warnings.push_back("no net matches " + inQuotes(pattern));
  }
  if (!settings.clockLayers.empty() && clocks.empty() &&
      std::ranges::none_of(design.nets, &PlacedChip::Net::clock))
    lowered.warnings.emplace_back(
        "placed.clock_layers has no effect, for no net has USE CLOCK: name them in placed.clock_nets");
}

}  // namespace

LoweredChip::LoweredChip(const PlacedChip& design, const PlacedRunSettings& given)
    : grid(gcellGridOf(design, given.placed)),
      plan(design, given, given.placed, std::max(grid.xs.typicalStep(), usualGcellSide(design))),
      chip{.columns = grid.xs.count(), .rows = grid.ys.count()},
      settings(given) {
  for (const PlacedChip::Layer& layer : design.layers) chip.layers.push_back({.name = layer.name});
  if (std::ssize(chip.layers) * chip.columns * chip.rows > limits::gridNodes) {
    throw Error(fmt::format(
        "the die has more gcells, over all layers, than the limit of {}; give a larger placed.gcell",
        limits::gridNodes));
  }
  std::int64_t trackBytes = 0;
  for (const PlacedChip::Layer& layer : design.layers)
    trackBytes += std::ssize(layer.tracks) * grid.along(layer.horizontal).count() / 4;
  requireMemory(chip, design.pins.size(),
                trackBytes + 3 * sizeof(Amount) * chip.nodeCount() * std::int64_t{2}, given.memoryLimit);
  addNets(design, given.placed, *this);
  GcellCapacities capacities = capacitiesOf(design, grid, chip, plan, given.placed.reserve);
  chip.edgeCapacities = std::move(capacities.free);
  planned = std::move(capacities.planned);

  settings.layers.clear();
  settings.viaCost = given.viaCost.value_or(usualViaCost);
  for (auto* patterns : {&settings.nets, &settings.exclude, &settings.locked})
    *patterns = plainNames(*patterns);
}

}  // namespace tollway
