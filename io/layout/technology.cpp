#include "io/layout/technology.hpp"

#include <fmt/core.h>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"

namespace tollway::io {
namespace {

/// In a layout's units: what rounding may have added to a figure.
constexpr double lefRoundingError = 1e-6;

template <class Item>
const Item* onLefLayer(const std::vector<Item>& items, const LefLayer& layer) {
  const auto found = std::ranges::find(items, layer.name, &Item::layer);
  return found == items.end() ? nullptr : &*found;
}

}  // namespace

geo::Coord Technology::atLeast(double microns) const {
  const double units = std::ceil(microns * unitsPerMicron_ - lefRoundingError);
  if (units > limits::width)
    throw Error(fmt::format("the LEF's {} um is past the limit of {} units: give a larger unit_nm", microns,
                            limits::width));
  return std::max<geo::Coord>(0, static_cast<geo::Coord>(units));
}

geo::Coord Technology::exactly(double microns, std::string_view what) const {
  const geo::Coord units = atLeast(microns);
  if (units == 0 || geo::real(units) - microns * unitsPerMicron_ > lefRoundingError)
    throw Error(fmt::format("{}, {} um, is no whole number of the layout's units", what, microns));
  return units;
}

geo::Coord Technology::grid() const {
  const double steps = 1 / (library_.manufacturingGrid * unitsPerMicron_);
  if (library_.manufacturingGrid == 0 ||
      (steps > 0.5 && std::abs(steps - std::round(steps)) < lefRoundingError))
    return 1;
  return exactly(library_.manufacturingGrid, "the LEF's manufacturing grid");
}

const LefLayer& Technology::routingLayer(const std::string& name) const {
  std::vector<std::string> names;
  const LefLayer* found = nullptr;
  for (const LefLayer& layer : library_.layers) {
    if (layer.type != LefLayer::LefLayerType::routing) continue;
    if (layer.name == name || (found == nullptr && sameIgnoringCase(layer.name, name))) found = &layer;
    names.push_back(layer.name);
  }
  if (found != nullptr) return *found;
  throw Error("the LEF has no routing layer " + inQuotes(name) +
              (names.empty() ? "" : ", but has " + listOf(names, 32)));
}

layout::Layer Technology::layer(const std::string& name) const {
  using layout::Direction;
  const LefLayer& given = routingLayer(name);
  const double area = std::ceil(given.area * unitsPerMicron_ * unitsPerMicron_ - lefRoundingError);
  return {name, atLeast(given.width), atLeast(given.spacing),
          !given.horizontal   ? Direction::any
          : *given.horizontal ? Direction::horizontal
                              : Direction::vertical,
          static_cast<geo::Coord>(std::min(area, geo::real(limits::width * limits::width)))};
}

layout::ViaEnclosure Technology::enclosureOf(LefPoint overhangs) const {
  return {atLeast(std::min(overhangs.x, overhangs.y)), atLeast(std::max(overhangs.x, overhangs.y))};
}

std::optional<layout::ViaRule> Technology::drawnVia(const LefLayer& lower, const LefLayer& cut,
                                                    const LefLayer& upper) const {
  const auto sizeOf = [&](const LefBox& box) {
    const std::string what = "a cut of " + inQuotes(cut.name);
    return geo::Point{exactly(box.right - box.left, what), exactly(box.top - box.bottom, what)};
  };
  for (const LefViaRule& rule : library_.viaRules) {
    const auto *below = onLefLayer(rule.layers, lower), *hole = onLefLayer(rule.layers, cut),
               *above = onLefLayer(rule.layers, upper);
    if (below == nullptr || hole == nullptr || above == nullptr || !hole->cut) continue;
    const geo::Point size = sizeOf(*hole->cut);
    return layout::ViaRule{size,
                           std::max(atLeast(hole->cutPitch.x) - size.x, atLeast(hole->cutPitch.y) - size.y),
                           enclosureOf(below->enclosure), enclosureOf(above->enclosure)};
  }
  for (const bool isDefault : {true, false}) {
    for (const LefVia& via : library_.vias) {
      const auto *below = onLefLayer(via.shapes, lower), *hole = onLefLayer(via.shapes, cut),
                 *above = onLefLayer(via.shapes, upper);
      if (via.isDefault != isDefault || below == nullptr || hole == nullptr || above == nullptr ||
          std::ranges::count(via.shapes, cut.name, &LefShape::layer) > 1)
        continue;
      const auto around = [&](const LefBox& metal) {
        return enclosureOf({std::min(hole->box.left - metal.left, metal.right - hole->box.right),
                            std::min(hole->box.bottom - metal.bottom, metal.top - hole->box.top)});
      };
      return layout::ViaRule{sizeOf(hole->box), 0, around(below->box), around(above->box)};
    }
  }
  return std::nullopt;
}

layout::ViaRule Technology::via(const std::string& lower, const std::string& upper) const {
  const LefLayer &below = routingLayer(lower), &above = routingLayer(upper);
  const std::span<const LefLayer> between(&below + 1, std::max(&below + 1, &above));
  const auto cut = std::ranges::find(between, LefLayer::LefLayerType::cut, &LefLayer::type);
  if (cut == between.end() ||
      std::ranges::count(between, LefLayer::LefLayerType::routing, &LefLayer::type) > 0)
    throw Error(
        fmt::format("in the LEF, no via leads from {} straight up to {}", inQuotes(lower), inQuotes(upper)));
  const std::optional<layout::ViaRule> drawn = drawnVia(below, *cut, above);
  if (!drawn && cut->width == 0) throw Error("the LEF gives no size for the cuts of " + inQuotes(cut->name));
  const geo::Coord side = drawn ? 0 : exactly(cut->width, "a cut of " + inQuotes(cut->name));
  layout::ViaRule rule = drawn.value_or(layout::ViaRule{{side, side}, 0});
  rule.spacing = std::max(rule.spacing, atLeast(cut->spacing));
  if (rule.spacing == 0) rule.spacing = std::max(rule.cut.x, rule.cut.y);
  // The cut layer's own rules are alternatives, of which the narrowest suits a track best.
  for (const bool isBelow : {true, false}) {
    std::optional<layout::ViaEnclosure> best;
    for (const LefLayer::CutEnclosure& given : cut->enclosures) {
      const layout::ViaEnclosure enclosure = enclosureOf({given.first, given.second});
      if ((isBelow ? given.below : given.above) && given.minWidth == 0 &&
          (!best || enclosure.least < best->least))
        best = enclosure;
    }
    if (best) (isBelow ? rule.below : rule.above) = *best;
  }
  return rule;
}

}  // namespace tollway::io
