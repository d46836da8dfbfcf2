#include "io/layout/layout_json.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/analog/data/process.hpp"
#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/layout/technology.hpp"
#include "io/text/json.hpp"
#include "io/text/json_writer.hpp"

namespace tollway::io {
namespace {

geo::Box readLayoutBox(const JsonValue& value) {
  const std::vector<JsonValue> numbers = value.items(4);
  const auto at = [&](int i) { return numbers[i].integer(-limits::coordinate, limits::coordinate); };
  const geo::Box box{{at(0), at(1)}, {at(2), at(3)}};
  if (layout::narrowSide(box) <= 0)
    value.fail("a rectangle is [left, bottom, right, top], with left < right and bottom < top");
  return box;
}

std::vector<layout::Rect> readLayoutRects(const JsonValue& object, std::string_view key,
                                          const NameTable& layers) {
  std::vector<layout::Rect> rects;
  for (const JsonValue& item : object.itemsAt(key)) {
    item.allowKeys({"name", "layer", "rect"});
    rects.push_back({item["layer"].positionIn(layers, "layer"), readLayoutBox(item["rect"])});
  }
  return rects;
}

/// An error of the technology is put at the value that asked for it.
template <class Ask>
auto askTechnology(const JsonValue& value, Ask ask) {
  try {
    return ask();
  } catch (const Error& error) {
    value.fail(error.what());
  }
}

/// A figure that the file may give, and must if there is no technology. It may be stricter than that.
void readLayoutFigure(const JsonValue& object, std::string_view key, bool required, geo::Coord most,
                      geo::Coord& figure) {
  const std::optional<JsonValue> given = required ? object[key] : object.findFigure(key);
  if (!given) return;
  const geo::Coord value = given->integer(key == "min_area" ? 0 : 1, most);
  if (value < figure) given->fail(fmt::format("the LEF asks for at least {}", figure));
  figure = value;
}

layout::Layer readLayoutLayer(const JsonValue& value, const Technology* technology, NameTable& names) {
  value.allowKeys({"name", "width", "spacing", "direction", "min_area", "via"});
  layout::Layer layer{value["name"].addNameTo(names, "layer"), 0, 0};
  if (technology != nullptr)
    layer = askTechnology(value["name"], [&] { return technology->layer(layer.name); });
  readLayoutFigure(value, "width", layer.width == 0, limits::width, layer.width);
  readLayoutFigure(value, "spacing", layer.spacing == 0, limits::width, layer.spacing);
  readLayoutFigure(value, "min_area", false, limits::width * limits::width, layer.minArea);
  if (const std::optional<JsonValue> direction = value.find("direction"))
    layer.direction = static_cast<layout::Direction>(direction->choice({"any", "horizontal", "vertical"}));
  return layer;
}

/// One number stands for both.
geo::Point readLayoutPair(const JsonValue& value, geo::Coord least) {
  const std::vector<JsonValue> both = value.isArray() ? value.items(2) : std::vector{value, value};
  return {both[0].integer(least, limits::width), both[1].integer(least, limits::width)};
}

layout::ViaRule readLayoutVia(const JsonValue& value) {
  value.allowKeys({"cut", "spacing", "below", "above"});
  const auto enclosure = [&](std::string_view key) {
    const std::optional<JsonValue> given = value.find(key);
    const geo::Point overhangs = given ? readLayoutPair(*given, 0) : geo::Point();
    return layout::ViaEnclosure{std::min(overhangs.x, overhangs.y), std::max(overhangs.x, overhangs.y)};
  };
  return {readLayoutPair(value["cut"], 1), value["spacing"].integer(1, limits::width), enclosure("below"),
          enclosure("above")};
}

void readLayoutProcess(const JsonValue& root, const Technology* technology, NameTable& names,
                       layout::Layout& design) {
  if (technology != nullptr) design.grid = askTechnology(root, [&] { return technology->grid(); });
  if (const std::optional<JsonValue> given = root.findFigure("grid")) {
    const geo::Coord grid = given->integer(1, limits::width);
    if (grid % design.grid != 0) given->fail(fmt::format("the LEF asks for a multiple of {}", design.grid));
    design.grid = grid;
  }
  const std::vector<JsonValue> list = root["layers"].items();
  if (list.empty() || std::ssize(list) > limits::layers)
    root["layers"].fail(fmt::format("a layout has 1 to {} layers", limits::layers));
  for (const JsonValue& layer : list) {
    design.layers.push_back(readLayoutLayer(layer, technology, names));
    if (design.layers.back().width < design.grid)
      layer.fail("the layer's width is less than a step of the grid");
  }
  if (const std::optional<JsonValue> via = list.back().find("via"))
    via->fail("a via joins its layer to the next one up, and the top layer has none");
  for (std::size_t z = 0; z + 1 < list.size(); ++z) {
    std::optional<layout::ViaRule>& rule = design.layers[z].via;
    if (const std::optional<JsonValue> via = list[z].find("via")) {
      rule = readLayoutVia(*via);
    } else if (technology != nullptr) {
      rule = askTechnology(
          list[z + 1], [&] { return technology->via(design.layers[z].name, design.layers[z + 1].name); });
    }
    if (!rule) continue;
    rule->spacing = layout::ceilToGrid(rule->spacing, design.grid);
    if (rule->cut.x % design.grid != 0 || rule->cut.y % design.grid != 0)
      list[z].fail(fmt::format("the sides of a via's cut must be multiples of the grid, {}", design.grid));
  }
}

void readLayoutPin(const JsonValue& value, const NameTable& layers, layout::Net& net) {
  value.allowKeys({"name", "layer", "rect", "rects"});
  const std::optional<JsonValue> name = value.find("name");
  std::vector<JsonValue> rects = value.itemsAt("rects");
  if (rects.empty() || value.find("rect")) rects.push_back(value["rect"]);
  for (const JsonValue& rect : rects) {
    net.pins.push_back(
        {name ? name->name() : "", {value["layer"].positionIn(layers, "layer"), readLayoutBox(rect)}});
  }
}

layout::Net readLayoutNet(const JsonValue& value, const NameTable& layers, NameTable& names) {
  value.allowKeys({"name", "pins", "width", "fixed"});
  layout::Net net{value["name"].addNameTo(names, "net")};
  for (const JsonValue& pin : value["pins"].items()) readLayoutPin(pin, layers, net);
  net.fixed = readLayoutRects(value, "fixed", layers);
  if (net.pins.size() + net.fixed.size() > layout::maxRectsInNet) {
    value["name"].fail(
        fmt::format("a net has at most {} rectangles of pins and fixed wires", layout::maxRectsInNet));
  }
  if (const std::optional<JsonValue> width = value.findFigure("width"))
    net.width = width->integer(0, limits::width);
  return net;
}

layout::Symmetry readLayoutSymmetry(const JsonValue& value, const NameTable& nets, std::set<int>& paired) {
  value.allowKeys({"nets", "x", "y"});
  const std::vector<JsonValue> names = value["nets"].items();
  if (names.empty() || names.size() > 2) value["nets"].fail("give two nets, or one that is its own image");
  const int first = names.front().positionIn(nets, "net"), second = names.back().positionIn(nets, "net");
  if (names.size() == 2 && first == second)
    names[1].fail("a symmetric pair is two different nets; name a net once if it is its own image");
  for (const JsonValue& name : names)
    if (!paired.insert(name.positionIn(nets, "net")).second)
      name.fail("net " + inQuotes(name.name()) + " is already in a symmetric pair");
  const bool horizontal = value.find("y").has_value();
  if (horizontal && value.find("x")) value.fail("an axis has x or y, and not both");
  const JsonValue axis = value[horizontal ? "y" : "x"];
  const double twice = 2 * axis.number(-limits::coordinate, limits::coordinate);
  if (twice != std::floor(twice)) axis.fail("the axis must lie on a whole or a half unit");
  return {first, second, static_cast<geo::Coord>(twice), horizontal};
}

JsonText layoutRectsJson(const layout::Layout& design, const std::vector<layout::Rect>& rects) {
  JsonText list = JsonText::list();
  for (const auto& [layer, box] : rects) {
    const JsonText rect = JsonText::list({box.low.x, box.low.y, box.high.x, box.high.y}, JsonStyle::spaced);
    list.add(JsonText::object({{"layer", design.layers[layer].name}, {"rect", rect}}, JsonStyle::spaced), 4);
  }
  return list;
}

}  // namespace

layout::Layout readLayout(const Source& source, const LefLibrary* lef) {
  const JsonFile file(source);
  const JsonValue root = file.root("layout");
  root.allowKeys({"tollway", "kind", "unit_nm", "grid", "area", "layers", "blocks", "nets", "symmetric"});
  layout::Layout design{.area = readLayoutBox(root["area"])};
  if (const std::optional<JsonValue> unit = root.findFigure("unit_nm"))
    design.nanometresPerUnit = unit->number(1e-3, 1e6);
  NameTable layers;
  std::optional<Technology> technology;
  if (lef != nullptr) technology.emplace(*lef, design.nanometresPerUnit);
  readLayoutProcess(root, technology ? &*technology : nullptr, layers, design);
  design.blocks = readLayoutRects(root, "blocks", layers);
  NameTable nets;
  for (const JsonValue& net : root["nets"].items()) design.nets.push_back(readLayoutNet(net, layers, nets));
  std::set<int> paired;
  for (const JsonValue& pair : root.itemsAt("symmetric"))
    design.symmetries.push_back(readLayoutSymmetry(pair, nets, paired));
  return design;
}

layout::Wiring readLayoutSolution(const Source& source, const layout::Layout& design, bool lenient) {
  const JsonFile file(source);
  const NameTable layers(design.layers);
  const NameTable nets(design.nets);
  layout::Wiring wiring(design.nets.size());
  for (const JsonValue& route : routesOf(file, {"net", "wires", "vias", "pads"})) {
    const auto onKnownLayers = [&](std::string_view key) {
      return std::ranges::all_of(route.itemsAt(key), [&](const JsonValue& item) {
        return layers.findExactly(item["layer"].name()).has_value();
      });
    };
    if (lenient && !(nets.findExactly(route["net"].name()) && onKnownLayers("wires") &&
                     onKnownLayers("vias") && onKnownLayers("pads")))
      continue;
    layout::NetWiring read{readLayoutRects(route, "wires", layers), readLayoutRects(route, "vias", layers),
                           readLayoutRects(route, "pads", layers)};
    if (std::ranges::count(read.vias, design.layerCount() - 1, &layout::Rect::layer) > 0) {
      if (lenient) continue;
      route["vias"].fail("a via joins its layer to the next one up, and the top layer has none");
    }
    wiring[route["net"].positionIn(nets, "net")] = std::move(read);
  }
  return wiring;
}

std::string layoutSolutionText(const layout::Layout& design, const layout::Wiring& wiring) {
  JsonText routes = JsonText::list();
  for (std::size_t net = 0; net < wiring.size(); ++net) {
    JsonText route = JsonText::object({{"net", design.nets[net].name}}, JsonStyle::spaced);
    route.set("wires", layoutRectsJson(design, wiring[net].wires), 3);
    route.set("vias", layoutRectsJson(design, wiring[net].vias), 3);
    if (!wiring[net].pads.empty()) route.set("pads", layoutRectsJson(design, wiring[net].pads), 3);
    routes.add(route, 2);
  }
  return solutionText(std::move(routes));
}

}  // namespace tollway::io
