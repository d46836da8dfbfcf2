#include "io/layout/layout_json.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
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

layout::Layer readLayoutLayer(const JsonValue& value, NameTable& names) {
  value.allowKeys({"name", "width", "spacing", "direction"});
  layout::Layer layer{value["name"].addNameTo(names, "layer"), value["width"].integer(1, limits::width),
                      value["spacing"].integer(1, limits::width)};
  if (const std::optional<JsonValue> direction = value.find("direction"))
    layer.direction = static_cast<layout::Direction>(direction->choice({"any", "horizontal", "vertical"}));
  return layer;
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
  value.allowKeys({"nets", "x"});
  const std::vector<JsonValue> names = value["nets"].items(2);
  const int first = names[0].positionIn(nets, "net"), second = names[1].positionIn(nets, "net");
  if (first == second) names[1].fail("a symmetric pair is two different nets");
  for (const JsonValue& name : names)
    if (!paired.insert(name.positionIn(nets, "net")).second)
      name.fail("net " + inQuotes(name.name()) + " is already in a symmetric pair");
  const double twice = 2 * value["x"].number(-limits::coordinate, limits::coordinate);
  if (twice != std::floor(twice)) value["x"].fail("the axis must lie on a whole or a half unit");
  return {first, second, static_cast<geo::Coord>(twice)};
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

layout::Layout readLayout(const Source& source) {
  const JsonFile file(source);
  const JsonValue root = file.root("layout");
  root.allowKeys({"tollway", "kind", "unit_nm", "area", "layers", "blocks", "nets", "symmetric"});
  layout::Layout design{.area = readLayoutBox(root["area"])};
  if (const std::optional<JsonValue> unit = root.findFigure("unit_nm"))
    design.nanometresPerUnit = unit->number(1e-3, 1e6);
  NameTable layers;
  const std::vector<JsonValue> layerList = root["layers"].items();
  if (layerList.empty() || std::ssize(layerList) > limits::layers)
    root["layers"].fail(fmt::format("a layout has 1 to {} layers", limits::layers));
  for (const JsonValue& layer : layerList) design.layers.push_back(readLayoutLayer(layer, layers));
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
  for (const JsonValue& route : routesOf(file, {"net", "wires", "vias"})) {
    const auto onKnownLayers = [&](std::string_view key) {
      return std::ranges::all_of(route.itemsAt(key), [&](const JsonValue& item) {
        return layers.findExactly(item["layer"].name()).has_value();
      });
    };
    if (lenient &&
        !(nets.findExactly(route["net"].name()) && onKnownLayers("wires") && onKnownLayers("vias")))
      continue;
    layout::NetWiring read{readLayoutRects(route, "wires", layers), readLayoutRects(route, "vias", layers)};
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
    routes.add(route.set("vias", layoutRectsJson(design, wiring[net].vias), 3), 2);
  }
  return solutionText(std::move(routes));
}

}  // namespace tollway::io
