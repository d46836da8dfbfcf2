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

void addLayer(ReaderState& state, const Sexpr& form) {
  const Atom& name = form.atom(0, "a name");
  if (state.board.layerCount() == pcb::maxCopperLayers)
    form.fail(fmt::format("a board can have at most {} layers", pcb::maxCopperLayers));
  if (!state.layers.add(name.name()))
    form.fail(name, "the layer " + inQuotes(name.text) + " is defined twice");
  const std::string type = form.option("type");
  state.board.layers.push_back({.name = name.name(),
                                .type = type == "power"    ? pcb::LayerType::power
                                        : type == "mixed"  ? pcb::LayerType::mixed
                                        : type == "jumper" ? pcb::LayerType::jumper
                                                           : pcb::LayerType::signal,
                                .direction = directionNamed(form.option("direction")),
                                .routable = form.option("direction") != "off"});
  state.skipOthers(form, {"type", "direction", "use_net", "cost"});
}

/// Freerouting keeps the choices of its layer dialog here.
void readLayerChoices(ReaderState& state, const Sexpr& settings) {
  for (const Sexpr& rule : settings.all("layer_rule")) {
    pcb::Layer& layer = state.board.layers[state.layerNamed(rule, rule.atom(0, "a layer"))];
    layer.routable = rule.option("active") != "off";
    layer.direction = directionNamed(rule.option("preferred_direction"));
  }
}

/// A `signal` boundary is where wiring may go. A `pcb` one may be no more than the drawing's frame.
void readOutline(ReaderState& state, Sections structures) {
  std::vector<geo::Ring> frames;
  std::vector<geo::Ring> rings;
  for (const auto& [structure, units] : structures) {
    for (const Sexpr& boundary : structure->all("boundary")) {
      for (const Sexpr& form : boundary.lists) {
        const std::optional<SpecctraShape> drawn = state.readShape(form, units);
        if (!drawn) continue;
        std::vector<geo::Ring>& into = sameIgnoringCase(form.atom(0, "a layer").text, "pcb") ? frames : rings;
        for (geo::Polygon& polygon : drawn->area()) {
          into.push_back(std::move(polygon.outer));
          into.insert(into.end(), polygon.holes.begin(), polygon.holes.end());
        }
      }
      state.skipOthers(boundary, {"clearance_class"});
    }
  }
  if (rings.empty()) rings = std::move(frames);
  std::ranges::sort(rings);  // a ring given twice would cancel itself
  rings.erase(std::unique(rings.begin(), rings.end()), rings.end());
  pcb::setOutline(state.board, geo::enclosedBy(rings));
  if (rings.empty())
    state.board.warnings.emplace_back("the design has no boundary, so tracks may go anywhere");
}

/// A power layer with one net and no `plane` is that net's from edge to edge.
void addWholeLayerPlane(ReaderState& state, const Sexpr& layerForm) {
  const Sexpr* nets = layerForm.find("use_net");
  if (nets == nullptr) return;
  const int layer = state.layerNamed(layerForm, layerForm.atom(0, "a layer's name"));
  const auto onLayer = [&](const pcb::Zone& zone) { return pcb::hasLayer(zone.layers, layer); };
  if (std::ranges::any_of(state.board.zones, onLayer)) return;
  if (nets->atoms.size() == 1 && state.board.layers[layer].type == pcb::LayerType::power)
    addPlane(state, state.netReferredTo(nets->atoms[0]), pcb::layerBit(layer), state.board.outline);
  else
    state.skip(*nets, "'use_net' on a layer that is not one net's plane");
}

}  // namespace

void addPlane(ReaderState& state, pcb::BoardNetId net, pcb::LayerMask layers, geo::Region outline) {
  if (outline.empty() || net == pcb::noNet) return;
  state.board.zones.push_back(
      {.name = state.board.nets[net].name, .net = net, .layers = layers, .outline = std::move(outline)});
}

void readLayers(ReaderState& state, Sections structures) {
  for (const Section& structure : structures) {
    if (structure.form->keyword == "structure")
      for (const Sexpr& layer : structure.form->all("layer")) addLayer(state, layer);
    for (const Sexpr& settings : structure.form->all("autoroute_settings")) readLayerChoices(state, settings);
  }
}

std::vector<pcb::KeepOut> keepOutsIn(ReaderState& state, const Sexpr& owner, const SpecctraUnits& units) {
  std::vector<pcb::KeepOut> found;
  for (const Sexpr& form : owner.lists) {
    const bool everything = form.keyword == "keepout";
    if (!everything && form.keyword != "via_keepout" && form.keyword != "wire_keepout") continue;
    const SpecctraShape drawn = state.shapeIn(form, units);
    std::vector<geo::Shape> shapes;
    if (form.find("window") == nullptr)
      shapes = drawn.shapes();
    else
      std::ranges::transform(state.areaIn(form, units), std::back_inserter(shapes), geo::shapeOf);
    const Sexpr* rule = form.find("rule");
    const Sexpr* clearance = rule == nullptr ? nullptr : rule->find("clearance");
    for (geo::Shape& shape : shapes) {
      found.push_back({.name = form.atoms.empty() ? "" : form.atoms[0].name(),
                       .layers = drawn.layers,
                       .shape = std::move(shape),
                       .noTracks = form.keyword != "via_keepout",
                       .noVias = form.keyword != "wire_keepout",
                       .noPours = everything,
                       .clearance = clearance == nullptr ? 0 : units.size(*clearance, 0, "a clearance"),
                       .classClearance = clearance == nullptr});
    }
    state.skipOthers(form, {"rule", "clearance_class"});
  }
  return found;
}

void readAreas(ReaderState& state, Sections structures) {
  readOutline(state, structures);
  for (const auto& [structure, units] : structures) {
    std::ranges::move(keepOutsIn(state, *structure, units), std::back_inserter(state.board.keepOuts));
    for (const Sexpr& plane : structure->all("plane")) {
      addPlane(state, state.netReferredTo(plane.atom(0, "a net")), state.shapeIn(plane, units).layers,
               state.areaIn(plane, units));
      state.skipOthers(plane, {"clearance_class"});
    }
    for (const Sexpr& layer : structure->all("layer")) addWholeLayerPlane(state, layer);
    for (const Sexpr& grid : structure->all("grid")) {
      const std::string kind = lowercase(grid.atom(0, "a kind").text);
      // It is where a router searches. No board tool's rule check asks for it.
      if (kind == "wire" || kind == "via") state.omit(grid, "the grid for wires and vias");
    }
    state.skipOthers(*structure,
                     {"layer", "boundary", "keepout", "via_keepout", "wire_keepout", "plane", "grid", "rule",
                      "via", "control", "snap_angle", "autoroute_settings", "flip_style"});
  }
}

}  // namespace tollway::io::specctra
