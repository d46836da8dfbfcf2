#include "io/layout/layout_json.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/text/json.hpp"
#include "io/text/json_names.hpp"

namespace tollway::io {
namespace {

std::string addLayoutName(JsonNames& names, const JsonValue& name) {
  if (!names.add(name.name()))
    name.fail(fmt::format("there is already a {} named {}", names.what(), inQuotes(name.name())));
  return name.name();
}

geo::Box readLayoutBox(const JsonValue& value) {
  const std::vector<JsonValue> numbers = value.items(4);
  const auto at = [&](int i) { return numbers[i].integer(-limits::coordinate, limits::coordinate); };
  const geo::Box box{{at(0), at(1)}, {at(2), at(3)}};
  if (layout::narrowSide(box) <= 0) {
    value.fail("a rectangle is [left, bottom, right, top], with left < right and bottom < top");
  }
  return box;
}

std::vector<layout::Rect> readLayoutRects(const JsonValue& object, std::string_view key,
                                          const JsonNames& layers) {
  std::vector<layout::Rect> rects;
  for (const JsonValue& item : object.itemsAt(key)) {
    item.allowKeys({"name", "layer", "rect"});
    rects.push_back({layers.at(item["layer"]), readLayoutBox(item["rect"])});
  }
  return rects;
}

layout::Layer readLayoutLayer(const JsonValue& value, JsonNames& names) {
  value.allowKeys({"name", "width", "spacing", "direction"});
  layout::Layer layer{addLayoutName(names, value["name"]), value["width"].integer(1, limits::width),
                      value["spacing"].integer(1, limits::width)};
  if (const std::optional<JsonValue> direction = value.find("direction")) {
    layer.direction = static_cast<layout::Direction>(direction->choice({"any", "horizontal", "vertical"}));
  }
  return layer;
}

void readLayoutPin(const JsonValue& value, const JsonNames& layers, layout::Net& net) {
  value.allowKeys({"name", "layer", "rect", "rects"});
  const std::optional<JsonValue> name = value.find("name");
  std::vector<JsonValue> rects = value.itemsAt("rects");
  if (rects.empty() || value.find("rect")) rects.push_back(value["rect"]);
  for (const JsonValue& rect : rects) {
    net.pins.push_back({name ? name->name() : "", {layers.at(value["layer"]), readLayoutBox(rect)}});
  }
}

layout::Net readLayoutNet(const JsonValue& value, const JsonNames& layers, JsonNames& names) {
  value.allowKeys({"name", "pins", "width", "fixed"});
  layout::Net net{addLayoutName(names, value["name"])};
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

layout::Symmetry readLayoutSymmetry(const JsonValue& value, const JsonNames& nets, std::set<int>& paired) {
  value.allowKeys({"nets", "x"});
  const std::vector<JsonValue> names = value["nets"].items(2);
  if (nets.at(names[0]) == nets.at(names[1])) names[1].fail("a symmetric pair is two different nets");
  for (const JsonValue& name : names) {
    if (!paired.insert(nets.at(name)).second)
      name.fail("net " + inQuotes(name.name()) + " is already in a symmetric pair");
  }
  const double twice = 2 * value["x"].number(-limits::coordinate, limits::coordinate);
  if (twice != std::floor(twice)) value["x"].fail("the axis must lie on a whole or a half unit");
  return {nets.at(names[0]), nets.at(names[1]), static_cast<geo::Coord>(twice)};
}

std::string layoutRectsText(const std::vector<std::string>& layerNames,
                            const std::vector<layout::Rect>& rects) {
  std::string text;
  for (const auto& [layer, box] : rects) {
    text += fmt::format("{}\n    {{\"layer\": {}, \"rect\": [{}, {}, {}, {}]}}", text.empty() ? "" : ",",
                        layerNames[layer], box.low.x, box.low.y, box.high.x, box.high.y);
  }
  return text;
}

}  // namespace

layout::Layout readLayout(const Source& source) {
  const JsonFile file(source);
  const JsonValue root = file.root("layout");
  root.allowKeys({"tollway", "kind", "unit_nm", "area", "layers", "blocks", "nets", "symmetric"});
  layout::Layout design{.area = readLayoutBox(root["area"])};
  if (const std::optional<JsonValue> unit = root.findFigure("unit_nm"))
    design.nanometresPerUnit = unit->number(1e-3, 1e6);
  JsonNames layers("layer");
  const std::vector<JsonValue> layerList = root["layers"].items();
  if (layerList.empty() || std::ssize(layerList) > limits::layers) {
    root["layers"].fail(fmt::format("a layout has 1 to {} layers", limits::layers));
  }
  for (const JsonValue& layer : layerList) design.layers.push_back(readLayoutLayer(layer, layers));
  design.blocks = readLayoutRects(root, "blocks", layers);
  JsonNames nets("net");
  for (const JsonValue& net : root["nets"].items()) design.nets.push_back(readLayoutNet(net, layers, nets));
  std::set<int> paired;
  for (const JsonValue& pair : root.itemsAt("symmetric")) {
    design.symmetries.push_back(readLayoutSymmetry(pair, nets, paired));
  }
  return design;
}

layout::Wiring readLayoutSolution(const Source& source, const layout::Layout& design, bool lenient) {
  const JsonFile file(source);
  const JsonValue root = file.root("solution");
  root.allowKeys({"tollway", "kind", "routes"});
  const JsonNames layers("layer", design.layers);
  const JsonNames nets("net", design.nets);
  JsonNames seen("route for a net");
  layout::Wiring wiring(design.nets.size());
  for (const JsonValue& route : root["routes"].items()) {
    route.allowKeys({"net", "wires", "vias"});
    addLayoutName(seen, route["net"]);
    const auto onKnownLayers = [&](std::string_view key) {
      return std::ranges::all_of(
          route.itemsAt(key), [&](const JsonValue& item) { return layers.find(item["layer"]).has_value(); });
    };
    if (lenient && !(nets.find(route["net"]).has_value() && onKnownLayers("wires") && onKnownLayers("vias")))
      continue;
    layout::NetWiring read{readLayoutRects(route, "wires", layers), readLayoutRects(route, "vias", layers)};
    if (std::ranges::count(read.vias, design.layerCount() - 1, &layout::Rect::layer) > 0) {
      if (lenient) continue;
      route["vias"].fail("a via joins its layer to the next one up, and the top layer has none");
    }
    wiring[nets.at(route["net"])] = std::move(read);
  }
  return wiring;
}

std::string layoutSolutionText(const layout::Layout& design, const layout::Wiring& wiring) {
  std::vector<std::string> layerNames;
  layerNames.reserve(design.layers.size());
  for (const layout::Layer& layer : design.layers) layerNames.push_back(jsonString(layer.name));
  std::string text = fmt::format(R"({{"tollway": {}, "kind": "solution", "routes": [)", formatVersion);
  for (std::size_t net = 0; net < wiring.size(); ++net) {
    text += fmt::format("{}\n  {{\"net\": {},\n   \"wires\": [{}],\n   \"vias\": [{}]}}", net == 0 ? "" : ",",
                        jsonString(design.nets[net].name), layoutRectsText(layerNames, wiring[net].wires),
                        layoutRectsText(layerNames, wiring[net].vias));
  }
  return text + "\n]}\n";
}

}  // namespace tollway::io
