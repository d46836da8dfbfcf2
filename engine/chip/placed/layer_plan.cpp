#include "engine/chip/placed/layer_plan.hpp"

#include <bit>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"

namespace tollway {
namespace {

/// In gcells. A layer whose minimum area asks for longer wires than this is for power and pads.
constexpr int longestShortestWire = 10;

std::uint32_t layersFromTo(int low, int high) { return (UINT32_MAX >> (31 - high)) & (UINT32_MAX << low); }

std::vector<std::string> layerNamesOf(const PlacedChip& design) {
  std::vector<std::string> names;
  for (const PlacedChip::Layer& layer : design.layers) names.push_back(layer.name);
  return names;
}

/// A name, a pattern, or a range as LOWEST-HIGHEST.
std::uint32_t layersNamed(const PlacedChip& design, std::string_view key, const std::string& text) {
  const std::vector<std::string> names = layerNamesOf(design);
  const auto position = [&](std::string_view name) {
    auto found = std::ranges::find(names, name);
    if (found == names.end())
      found = std::ranges::find_if(names,
                                   [&](const std::string& known) { return sameIgnoringCase(known, name); });
    return found == names.end() ? -1 : static_cast<int>(found - names.begin());
  };
  if (const int layer = position(text); layer >= 0) return 1U << layer;
  for (std::size_t dash = text.find('-'); dash != std::string::npos; dash = text.find('-', dash + 1)) {
    const int a = position(text.substr(0, dash)), b = position(text.substr(dash + 1));
    if (a >= 0 && b >= 0) return layersFromTo(std::min(a, b), std::max(a, b));
  }
  std::uint32_t layers = 0;
  for (std::size_t layer = 0; layer < names.size(); ++layer)
    if (matchesPattern(text, names[layer])) layers |= 1U << layer;
  if (layers == 0)
    throw Error(
        std::string(key),
        inQuotes(text) + " is no layer or range of layers; the routing layers are " + listOf(names, 32));
  return layers;
}

bool runsBothWays(const PlacedChip& design, std::uint32_t layers) {
  std::array<bool, 2> ways{};
  for (std::size_t layer = 0; layer < design.layers.size(); ++layer)
    if ((layers >> layer & 1) != 0 && !design.layers[layer].tracks.empty())
      ways[design.layers[layer].horizontal ? 1 : 0] = true;
  return ways[0] && ways[1];
}

/// The first layer belongs to the cells, unless there is no way without it.
std::uint32_t usualLayers(const PlacedChip& design, Dbu gcellSide) {
  const int last = static_cast<int>(design.layers.size()) - 1;
  int top = 0;
  while (top < last && design.layers[top + 1].shortestWire / longestShortestWire <= gcellSide) ++top;
  for (const std::uint32_t layers : {layersFromTo(1, top), layersFromTo(1, last)})
    if (runsBothWays(design, layers)) return layers;
  return layersFromTo(0, last);
}

LayerPlan::AdjustedRegion adjustedRegion(const PlacedChip& design,
                                         const std::map<std::string, std::string>& keys) {
  const std::string setting = "placed.region_adjustments";
  const std::vector<std::string> known{"region", "adjustment", "layers"};
  for (const auto& [key, value] : keys)
    if (std::ranges::count(known, key) == 0) throw Error(setting, unknownName("key", key, known));
  const auto numbersAt = [&](const std::string& key) {
    return keys.contains(key) ? numbersIn(keys.at(key)) : std::vector<double>();
  };
  const std::vector<double> box = numbersAt("region"), share = numbersAt("adjustment");
  if (box.size() != 4 || box[0] >= box[2] || box[1] >= box[3])
    throw Error(setting, "each needs a region, as left, bottom, right and top in micrometres");
  if (share.size() != 1 || share[0] < 0 || share[0] > 1)
    throw Error(setting, "each needs an adjustment from 0 to 1");
  const double units = design.unitsPerMicron;
  return {box[0] * units,
          box[1] * units,
          box[2] * units,
          box[3] * units,
          keys.contains("layers") ? layersNamed(design, setting, keys.at("layers")) : UINT32_MAX,
          share[0]};
}

}  // namespace

LayerPlan::LayerPlan(const PlacedChip& design, const RunSettings& run, const PlacedSettings& settings,
                     Dbu gcellSide)
    : adjustments(design.layers.size(), settings.adjustment) {
  std::uint32_t listed = 0;
  for (const std::string& name : run.layers) listed |= layersNamed(design, "layers", name);
  signals = !settings.signalLayers.empty()
                ? layersNamed(design, "placed.signal_layers", settings.signalLayers)
            : listed != 0 ? listed
                          : usualLayers(design, gcellSide);
  clocks = settings.clockLayers.empty() ? signals
                                        : layersNamed(design, "placed.clock_layers", settings.clockLayers);
  if (listed != 0) signals &= listed, clocks &= listed;
  if (!runsBothWays(design, signals) || !runsBothWays(design, clocks)) {
    throw Error(std::string("the layers for ") + (runsBothWays(design, signals) ? "clocks" : "signals") +
                " must include a horizontal and a vertical one with tracks; the routing layers are " +
                listOf(layerNamesOf(design), 32));
  }

  // Where two entries name a layer, the one that names fewer layers holds.
  std::vector<std::pair<std::uint32_t, double>> shares;
  for (const auto& [name, share] : settings.layerAdjustments)
    shares.emplace_back(layersNamed(design, "placed.layer_adjustments", name), share);
  std::ranges::stable_sort(shares, std::greater<>(),
                           [](const auto& entry) { return std::popcount(entry.first); });
  for (const auto& [layers, share] : shares) {
    for (std::size_t layer = 0; layer < adjustments.size(); ++layer)
      if ((layers >> layer & 1) != 0) adjustments[layer] = share;
  }
  for (const auto& keys : settings.regionAdjustments) regions.push_back(adjustedRegion(design, keys));
}

}  // namespace tollway
