#include "io/def/def_context.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"

namespace tollway::io {
namespace {

/// Of fixed metal, and again of all masters together.
constexpr std::size_t mostDefShapes = 50'000'000;

Dbu inUnits(double length) {
  return static_cast<Dbu>(std::clamp<double>(std::round(length), 0, PlacedChip::maxCoordinate));
}

}  // namespace

DefContext::DefContext(const Source& source, const LefLibrary& library, std::vector<std::string>& warnings)
    : in(source), library_(library), warnings_(warnings) {
  for (const LefLayer& layer : library.layers) {
    const bool routing = layer.type == LefLayer::LefLayerType::routing;
    layerNames_.add(layer.name);
    layerNumbers_.push_back(routing ? static_cast<int>(routingLayers_.size()) : -1);
    if (routing) routingLayers_.push_back(&layer);
  }
  for (const LefMacro& macro : library.macros)
    if (macroNames_.add(macro.name)) macros_.push_back(&macro);
  masters_.resize(macros_.size());
}

void DefContext::setUnits(int unitsPerMicron) {
  if (!chip.layers.empty()) in.fail("the units are given twice");
  if (routingLayers_.empty() || std::ssize(routingLayers_) > limits::layers) {
    throw Error(
        in.source().path.string(),
        fmt::format(
            "its LEF files have {} routing layers, and need 1 to {}; is the technology's LEF among them?",
            routingLayers_.size(), limits::layers));
  }
  chip.unitsPerMicron = unitsPerMicron;
  const double scale = unitsPerMicron;
  for (const LefLayer* given : routingLayers_) {
    const Dbu width = inUnits(given->width * scale), spacing = inUnits(given->spacing * scale);
    if (width == 0 || !given->horizontal)
      throw Error(given->origin, "the layer " + inQuotes(given->name) +
                                     " needs a WIDTH, and a DIRECTION that is HORIZONTAL or VERTICAL");
    const Dbu pitch = inUnits((*given->horizontal ? given->pitch.y : given->pitch.x) * scale);
    chip.layers.push_back({given->name, *given->horizontal, width, spacing,
                           pitch > 0 ? pitch : width + spacing, inUnits(given->area / given->width * scale)});
  }
  for (const LefVia& given : library_.vias)
    if (!vias_.contains(given.name)) defineVia(given.name, given.shapes, scale);
  for (const LefWireRule& given : library_.wireRules) defineRule(given, scale);
}

void DefContext::requireUnits() {
  if (chip.layers.empty()) in.fail("UNITS DISTANCE MICRONS must come before this");
}

LefPoint DefContext::point(LefPoint last, std::optional<Dbu>* extension) {
  in.expect('(');
  if (!in.eat('*')) last.x = coordinate("x");
  if (!in.eat('*')) last.y = coordinate("y");
  if (extension != nullptr)
    *extension = in.peek() == ')' ? std::nullopt : std::optional(extent("the extension, or ')'"));
  in.expect(')');
  return last;
}

std::vector<LefPoint> DefContext::points() {
  std::vector<LefPoint> corners{point()};
  while (in.peek() == '(') corners.push_back(point(corners.back()));
  return corners;
}

std::vector<LefBox> DefContext::area() {
  const std::vector<LefPoint> corners = points();
  if (corners.size() < 2 || corners.size() > mostPolygonCorners)
    in.fail(fmt::format("a rectangle has 2 points, and a polygon 3 to {}", mostPolygonCorners));
  return corners.size() == 2 ? std::vector{LefBox::around(corners[0], corners[1])} : boxesInside({corners});
}

std::optional<Orientation> DefContext::takeOrientation() {
  constexpr std::array<std::string_view, 8> names{"N", "W", "S", "E", "FN", "FW", "FS", "FE"};
  const std::string_view word = in.peekWord("an orientation");
  for (std::size_t i = 0; i < names.size() && word.size() <= 2; ++i) {
    if (!isKeyword(word, names[i])) continue;
    in.seek(in.offset() + word.size());
    return static_cast<Orientation>(i);
  }
  return std::nullopt;
}

int DefContext::layer() {
  const std::string_view name = in.name("a layer's name");
  const std::optional<std::uint32_t> known = layerNames_.find(name);
  if (!known) in.fail("no LEF file has the layer " + inQuotes(name));
  return layerNumbers_[*known];
}

/// Libraries often draw on implant and outline layers that the technology's LEF leaves out.
int DefContext::layerNamed(std::string_view name) {
  if (const std::optional<std::uint32_t> known = layerNames_.find(name)) return layerNumbers_[*known];
  if (!isKeyword(name, "OVERLAP") && unknownLayers_.emplace(name).second)
    warnings_.push_back("no LEF file defines the layer " + inQuotes(name) +
                        ", so the shapes on it are passed over");
  return -1;
}

const DefContext::ViaMetal& DefContext::via(std::string_view name) {
  const auto known = vias_.find(name);
  if (known == vias_.end()) in.fail("neither VIAS nor a LEF file has the via " + inQuotes(name));
  return known->second;
}

int DefContext::rule(std::string_view name) {
  const auto known = rules_.find(name);
  if (known == rules_.end()) in.fail("neither NONDEFAULTRULES nor a LEF file has the rule " + inQuotes(name));
  return known->second;
}

void DefContext::skipOption() {
  for (std::string_view word; (word = in.peekWord("the ';' that ends a statement")) != "+" && word != ";";) {
    if (word == "-") in.failExpecting("the ';' that ends a statement");
    in.seek(in.offset() + word.size());
  }
}

LayerRect DefContext::rectOf(const LefBox& box, int layer, double scale) const {
  const auto place = [&](double at) {
    if (!(std::abs(at * scale) <= PlacedChip::maxCoordinate))
      in.fail(fmt::format("a shape lies more than {} units from the origin", PlacedChip::maxCoordinate));
    return static_cast<Dbu>(at * scale + (at < 0 ? -0.5 : 0.5));
  };
  const Dbu a = place(box.left), b = place(box.bottom), c = place(box.right), d = place(box.top);
  return {std::min(a, c), std::min(b, d), std::max(a, c), std::max(b, d), layer};
}

void DefContext::defineVia(std::string_view name, const std::vector<LefShape>& shapes, double scale) {
  ViaMetal metal;
  for (const LefShape& shape : shapes) {
    const int layer = layerNamed(shape.layer);
    if (layer < 0) continue;
    metal.rects.push_back(rectOf(shape.box, layer, scale));
    metal.lowest = std::min(metal.lowest, layer);
    metal.highest = std::max(metal.highest, layer);
  }
  vias_[std::string(name)] = std::move(metal);
}

void DefContext::defineRule(const LefWireRule& given, double scale) {
  PlacedChip::WireRule rule{given.name};
  for (const PlacedChip::Layer& layer : chip.layers) {
    const auto figure = [&](const std::map<std::string, double>& byLayer, Dbu usual) {
      return byLayer.contains(layer.name) ? inUnits(byLayer.at(layer.name) * scale) : usual;
    };
    rule.widths.push_back(figure(given.widths, layer.width));
    rule.spacings.push_back(figure(given.spacings, layer.spacing));
  }
  rules_[given.name] = static_cast<int>(chip.rules.size());
  chip.rules.push_back(std::move(rule));
}

void DefContext::addFixedMetal(const LayerRect& rect, std::optional<Dbu> spacing) {
  if (rect.layer < 0) return;
  if (chip.fixedMetal.size() == mostDefShapes)
    in.fail(fmt::format("a design has at most {} fixed shapes", mostDefShapes));
  const double width = chip.microns(rect.right - rect.left), height = chip.microns(rect.top - rect.bottom);
  if (!spacing)
    spacing =
        inUnits(routingLayers_[rect.layer]->spacingFrom(std::min(width, height), std::max(width, height)) *
                chip.unitsPerMicron);
  chip.fixedMetal.push_back({rect, *spacing});
}

template <class Visit>
void DefContext::forEachRect(const LefGeometry& geometry, LefPoint origin, Visit visit) {
  const double scale = chip.unitsPerMicron;
  for (const LefShape& shape : geometry.shapes)
    if (const int layer = layerNamed(shape.layer); layer >= 0)
      visit(rectOf(shape.box.moved(origin), layer, scale), shape.spacing);
  for (const auto& [name, at] : geometry.vias) {
    const LefPoint by{(origin.x + at.x) * scale, (origin.y + at.y) * scale};
    for (const LayerRect& r : via(name).rects) {
      if (++masterShapes_ > mostDefShapes)
        in.fail(fmt::format("the macros have more than {} shapes", mostDefShapes));
      visit(rectOf({r.left + by.x, r.bottom + by.y, r.right + by.x, r.top + by.y}, r.layer),
            std::optional<double>());
    }
  }
}

std::optional<std::uint32_t> DefContext::master(std::string_view name) {
  const std::optional<std::uint32_t> known = macroNames_.find(name);
  if (!known || masters_[*known]) return known ? masters_[*known] : std::nullopt;
  const LefMacro& macro = *macros_[*known];
  PlacedChip::Master made{macro.name, rectOf({0, 0, macro.size.x, macro.size.y}, 0, chip.unitsPerMicron),
                          macro.block};
  for (const LefMacro::LefPin& pin : macro.pins) {
    std::vector<LayerRect> shapes;
    forEachRect(pin.ports, macro.origin, [&](const LayerRect& rect, std::optional<double> /*spacing*/) {
      if (rect.left < rect.right && rect.bottom < rect.top) shapes.push_back(rect);
    });
    made.pins.push_back({pin.name, std::move(shapes), pin.supply});
  }
  forEachRect(macro.obstructions, macro.origin, [&](const LayerRect& rect, std::optional<double> spacing) {
    made.obstructions.push_back(
        {rect, spacing ? inUnits(*spacing * chip.unitsPerMicron) : chip.layers[rect.layer].spacing});
  });
  chip.masters.push_back(std::move(made));
  return masters_[*known] = static_cast<std::uint32_t>(chip.masters.size() - 1);
}

void DefContext::layDefaultTracks() {
  for (std::size_t l = 0; l < chip.layers.size(); ++l) {
    PlacedChip::Layer& layer = chip.layers[l];
    const std::optional<LefPoint>& offset = routingLayers_[l]->offset;
    const Dbu first =
        offset ? inUnits((layer.horizontal ? offset->y : offset->x) * chip.unitsPerMicron) : layer.pitch / 2;
    const Dbu low = layer.horizontal ? chip.die.bottom : chip.die.left,
              high = layer.horizontal ? chip.die.top : chip.die.right;
    if ((high - low) / layer.pitch > mostTracksOnLayer)
      in.fail(fmt::format("the die has room for more than {} tracks on the layer {}", mostTracksOnLayer,
                          inQuotes(layer.name)));
    for (std::int64_t at = std::int64_t{low} + first; at < high; at += layer.pitch)
      layer.tracks.push_back(static_cast<Dbu>(at));
  }
}

}  // namespace tollway::io
