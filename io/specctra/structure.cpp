// The `structure` section, other than its rules: layers, the outline, keep-outs and planes.
#include <fmt/core.h>

#include <algorithm>

#include "engine/base/words.hpp"
#include "io/specctra/reading.hpp"

namespace tollway::io::specctra {
namespace {

pcb::Direction directionNamed(std::string_view name) {
  if (name == "horizontal") return pcb::Direction::horizontal;
  return name == "vertical" ? pcb::Direction::vertical : pcb::Direction::any;
}

void addLayer(Reading& reading, const Form& form) {
  const Word& name = form.word(0, "a name");
  if (reading.board.layerCount() == pcb::maxCopperLayers) {
    form.fail(fmt::format("a board can have at most {} layers", pcb::maxCopperLayers));
  }
  if (!reading.layers.add(name.name(), reading.board.layerCount())) {
    form.fail(name, "the layer " + inQuotes(name.name()) + " is defined twice");
  }
  const std::string type = form.option("type");
  reading.board.layers.push_back({.name = name.name(),
                                  .type = type == "power"    ? pcb::LayerType::power
                                          : type == "mixed"  ? pcb::LayerType::mixed
                                          : type == "jumper" ? pcb::LayerType::jumper
                                                             : pcb::LayerType::signal,
                                  .direction = directionNamed(form.option("direction")),
                                  .routable = form.option("direction") != "off"});
  reading.skipOthers(form, {"type", "direction", "use_net", "cost"});
}

/// Freerouting keeps the choices of its layer dialog here.
void readLayerChoices(Reading& reading, const Form& settings) {
  for (const Form& rule : settings.all("layer_rule")) {
    pcb::Layer& layer = reading.board.layers[reading.layerNamed(rule, rule.word(0, "a layer"))];
    layer.routable = rule.option("active") != "off";
    layer.direction = directionNamed(rule.option("preferred_direction"));
  }
}

/// A `signal` boundary is where wiring may go. A `pcb` one may be no more than the drawing's frame.
void readOutline(Reading& reading, Sections structures) {
  std::vector<geo::Ring> frames;
  std::vector<geo::Ring> rings;
  for (const auto& [structure, units] : structures) {
    for (const Form& boundary : structure->all("boundary")) {
      for (const Form& form : boundary.forms) {
        const std::optional<Figure> figure = reading.figure(form, units);
        if (!figure) continue;
        std::vector<geo::Ring>& into = sameIgnoringCase(form.word(0, "a layer").text, "pcb") ? frames : rings;
        for (geo::Polygon& polygon : figure->area()) {
          into.push_back(std::move(polygon.outer));
          into.insert(into.end(), polygon.holes.begin(), polygon.holes.end());
        }
      }
      reading.skipOthers(boundary, {"clearance_class"});
    }
  }
  if (rings.empty()) rings = std::move(frames);
  std::ranges::sort(rings);  // a ring given twice would cancel itself
  rings.erase(std::unique(rings.begin(), rings.end()), rings.end());
  pcb::setOutline(reading.board, geo::enclosedBy(rings));
  if (rings.empty())
    reading.board.warnings.emplace_back("the design has no boundary, so tracks may go anywhere");
}

void addPlane(Reading& reading, const Word& net, pcb::LayerMask layers, geo::Region outline) {
  if (outline.empty() || net.name().empty()) return;
  const std::optional<int> known = reading.nets.find(net.name());
  reading.board.zones.push_back({.name = net.name(),
                                 .net = known ? *known : reading.netNamed(net.name()),
                                 .layers = layers,
                                 .outline = std::move(outline)});
}

/// A power layer with one net and no `plane` is that net's from edge to edge.
void addWholeLayerPlane(Reading& reading, const Form& layerForm) {
  const Form* nets = layerForm.find("use_net");
  if (nets == nullptr) return;
  const int layer = reading.layerNamed(layerForm, layerForm.word(0, "a layer's name"));
  const auto onLayer = [&](const pcb::Zone& zone) { return pcb::hasLayer(zone.layers, layer); };
  if (std::ranges::any_of(reading.board.zones, onLayer)) return;
  if (nets->words.size() == 1 && reading.board.layers[layer].type == pcb::LayerType::power) {
    addPlane(reading, nets->words[0], pcb::layerBit(layer), reading.board.outline);
  } else {
    reading.skip(*nets, "'use_net' on a layer that is not one net's plane");
  }
}

}  // namespace

void readLayers(Reading& reading, Sections structures) {
  for (const Section& structure : structures) {
    if (structure.form->keyword == "structure") {
      for (const Form& layer : structure.form->all("layer")) addLayer(reading, layer);
    }
    for (const Form& settings : structure.form->all("autoroute_settings"))
      readLayerChoices(reading, settings);
  }
}

std::vector<pcb::KeepOut> keepOutsIn(Reading& reading, const Form& owner, const Units& units) {
  std::vector<pcb::KeepOut> found;
  for (const Form& form : owner.forms) {
    const bool everything = form.keyword == "keepout";
    if (!everything && form.keyword != "via_keepout" && form.keyword != "wire_keepout") continue;
    const Figure figure = reading.figureIn(form, units);
    std::vector<geo::Shape> shapes;
    if (form.find("window") == nullptr) {
      shapes = figure.shapes();
    } else {
      std::ranges::transform(reading.areaIn(form, units), std::back_inserter(shapes), geo::shapeOf);
    }
    const Form* rule = form.find("rule");
    const Form* clearance = rule == nullptr ? nullptr : rule->find("clearance");
    for (geo::Shape& shape : shapes) {
      found.push_back({.name = form.words.empty() ? "" : form.words[0].name(),
                       .layers = figure.layers,
                       .shape = std::move(shape),
                       .noTracks = form.keyword != "via_keepout",
                       .noVias = form.keyword != "wire_keepout",
                       .noPours = everything,
                       .clearance = clearance == nullptr ? 0 : units.size(*clearance, 0, "a clearance"),
                       .classClearance = clearance == nullptr});
    }
    reading.skipOthers(form, {"rule", "clearance_class"});
  }
  return found;
}

void readAreas(Reading& reading, Sections structures) {
  readOutline(reading, structures);
  for (const auto& [structure, units] : structures) {
    std::ranges::move(keepOutsIn(reading, *structure, units), std::back_inserter(reading.board.keepOuts));
    for (const Form& plane : structure->all("plane")) {
      addPlane(reading, plane.word(0, "a net"), reading.figureIn(plane, units).layers,
               reading.areaIn(plane, units));
      reading.skipOthers(plane, {"clearance_class"});
    }
    for (const Form& layer : structure->all("layer")) addWholeLayerPlane(reading, layer);
    for (const Form& grid : structure->all("grid")) {
      const std::string kind = lowercase(grid.word(0, "a kind").text);
      if (kind == "wire" || kind == "via") reading.skip(grid, "the grid for wires and vias");
    }
    reading.skipOthers(
        *structure, {"layer", "boundary", "keepout", "via_keepout", "wire_keepout", "plane", "grid", "rule",
                     "via", "control", "snap_angle", "autoroute_settings", "flip_style"});
  }
}

}  // namespace tollway::io::specctra
