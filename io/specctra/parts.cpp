// The `library` and `placement` sections: padstacks, images, and the pads that placing them gives.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/base/words.hpp"
#include "io/specctra/kicad_export.hpp"

namespace tollway::io::specctra {
namespace {

/// A short file can place a large image many times, so the corners of all placed shapes are limited.
constexpr std::size_t maxCorners = 20'000'000;

struct ImagePin {
  std::string name;
  int padstack = 0;
  Placement placement;
};

struct PartImage {
  std::vector<ImagePin> pins;
  std::vector<pcb::KeepOut> keepOuts;
  std::size_t corners = 0;
};

/// The file's angles are counter-clockwise with y up.
double boardDegrees(const Sexpr& form, std::size_t index) {
  return -std::fmod(form.number(index, "an angle"), 360);
}

PartImage readImage(ReaderState& state, const Sexpr& form, const SpecctraUnits& units) {
  PartImage image{.keepOuts = keepOutsIn(state, form, units)};
  for (const pcb::KeepOut& keepOut : image.keepOuts) image.corners += keepOut.shape.core.size();
  for (const Sexpr& pin : form.all("pin")) {
    const Atom& name = pin.atom(0, "a padstack");
    const std::optional<int> padstack = state.padstackNames.find(name.name());
    if (!padstack) pin.fail(name, "the library has no padstack " + inQuotes(name.text));
    const Sexpr* turn = pin.find("rotate");
    image.pins.push_back(
        {pin.text(1, "a name"),
         *padstack,
         {.at = units.point(pin, 2), .degrees = turn == nullptr ? 0 : boardDegrees(*turn, 0)}});
    ++image.corners;
    for (const pcb::LayerShape& copper : state.padstacks[*padstack].copper)
      image.corners += copper.shape.core.size();
    state.skipOthers(pin, {"rotate"});
  }
  state.skipOthers(form, {"pin", "keepout", "via_keepout", "wire_keepout", "clearance_class"});
  return image;
}

/// pcb-rnd gives the layers that a part's shapes end up on, whichever side the part is on.
pcb::LayerMask placedLayers(pcb::LayerMask layers, const Placement& placement, const Design& design) {
  if (!placement.back || design.hostCad.starts_with("pcb-rnd")) return layers;
  const pcb::Board& board = design.board;
  pcb::LayerMask reversed = 0;
  for (int layer = 0; layer < board.layerCount(); ++layer)
    if (pcb::hasLayer(layers, layer)) reversed |= pcb::layerBit(board.layerCount() - 1 - layer);
  return reversed;
}

/// The pin's own place, unless its copper lies elsewhere.
geo::Point anchorOf(const pcb::Pad& pad) {
  if (pad.copper.empty()) return pad.at;
  const geo::Shape& shape = pad.copper[0].shape;
  for (const geo::Point point : {pad.at, geo::boundsOf(shape).centre()})
    if (geo::contains(shape, point)) return point;
  return shape.core[0];
}

pcb::Pad placePin(const ReaderState& state, const ImagePin& pin, const Placement& part) {
  const Padstack& padstack = state.padstacks[pin.padstack];
  pcb::Pad pad{.at = part.apply(pin.placement.at),
               .degrees = part.degrees + (part.back ? -pin.placement.degrees : pin.placement.degrees),
               .plated = padstack.plated};
  for (const auto& [layers, shape] : padstack.copper)
    pad.copper.push_back({placedLayers(layers, part, state.design), part.apply(pin.placement.apply(shape))});
  if (padstack.hole) pad.hole = part.apply(pin.placement.apply(*padstack.hole));
  pad.surface = !pad.hole && std::popcount(pad.layers()) <= 1;
  // KiCad sets spokes askew on a round pad, but not on an oval or rounded one that happens to be a disc.
  const bool round = !pad.copper.empty() && pad.copper[0].shape.core.size() == 1 &&
                     !padstack.name.starts_with("Oval[") && !padstack.name.starts_with("RoundRect[");
  pad.spokeDegrees = round ? 45 : 90;
  pad.at = anchorOf(pad);
  return pad;
}

void addPart(ReaderState& state, const PartImage& image, const std::string& reference,
             const Placement& placement) {
  pcb::Board& board = state.board;
  for (const ImagePin& pin : image.pins) {
    const std::string key = ReaderState::pinKey(reference, pin.name);
    if (state.pinNames.add(key)) state.padsOfPin.emplace_back();
    state.padsOfPin[state.pinNames.findExactly(key).value_or(0)].push_back(
        static_cast<int>(board.pads.size()));
    pcb::Pad& pad = board.pads.emplace_back(placePin(state, pin, placement));
    pad.name = reference + "." + pin.name;
    pad.part = static_cast<int>(board.parts.size());
    pad.viaAllowed = state.viasAtSurfacePads && state.padstacks[pin.padstack].viaMayAttach;
    pad.viaForbidden = !state.padstacks[pin.padstack].viaMayAttach;
  }
  for (pcb::KeepOut keepOut : image.keepOuts) {
    keepOut.layers = placedLayers(keepOut.layers, placement, state.design);
    keepOut.shape = placement.apply(std::move(keepOut.shape));
    if (keepOut.name.empty()) keepOut.name = reference;
    board.keepOuts.push_back(std::move(keepOut));
  }
  board.parts.push_back({.reference = reference, .at = placement.at});
}

bool rotatesFirst(const Sexpr& placement) {
  const Sexpr* control = placement.find("place_control");
  return control != nullptr && control->option("flip_style") == "rotate_first";
}

}  // namespace

Pose Pose::read(const Sexpr& place) {
  const Atom& side = place.atom(3, "a side");
  const bool back = sameIgnoringCase(side.text, "back");
  if (!back && !sameIgnoringCase(side.text, "front"))
    place.fail(side, unknownName("side", side.text, {"front", "back"}));
  return {back, -boardDegrees(place, 4)};
}

void readPadstacks(ReaderState& state, const Section& library) {
  for (const Sexpr& form : library.form->all("padstack")) {
    const SpecctraUnits units = library.units.within(form);
    Padstack padstack{.name = form.text(0, "a name"),
                      .plated = form.option("plating") != "nonplated",
                      .viaMayAttach = form.option("attach") != "off"};
    for (const Sexpr& owner : form.all("shape")) {
      const SpecctraShape drawn = state.shapeIn(owner, units);
      for (geo::Shape& shape : drawn.shapes())
        if (!padstack.copper.empty() && padstack.copper.back().shape == shape)
          padstack.copper.back().layers |= drawn.layers;
        else if (drawn.layers != 0 && (shape.radius > 0 || shape.core.size() > 1))
          padstack.copper.push_back({drawn.layers, std::move(shape)});
    }
    restoreRoundedPad(padstack);
    if (const Sexpr* hole = form.find("hole")) padstack.hole = state.shapeIn(*hole, units).shapes()[0];
    state.skipOthers(form, {"shape", "attach", "hole", "plating", "rotate", "type"});
    if (state.padstackNames.add(padstack.name)) state.padstacks.push_back(std::move(padstack));
  }
}

void readParts(ReaderState& state, Sections libraries, Sections placements) {
  NameTable names;
  std::vector<PartImage> images;
  for (const auto& [library, units] : libraries) {
    for (const Sexpr& form : library->all("image"))
      if (names.add(form.text(0, "a name"))) images.push_back(readImage(state, form, units.within(form)));
    state.skipOthers(*library, {"image", "padstack"});
  }
  std::size_t corners = 0;
  for (const auto& [placement, units] : placements) {
    const bool rotateFirst = rotatesFirst(*placement);
    for (const Sexpr& component : placement->all("component")) {
      const Atom& name = component.atom(0, "an image");
      const std::optional<int> image = names.find(name.name());
      if (!image) component.fail(name, "the library has no image " + inQuotes(name.text));
      for (const Sexpr& place : component.all("place")) {
        const std::string reference = place.text(0, "a reference");
        if (place.atoms.size() == 1) {
          state.unplacedParts.add(reference);
          continue;
        }
        corners += images[*image].corners;
        if (corners > maxCorners)
          place.fail(fmt::format("the pads have more than {} corners in all", maxCorners));
        const Pose pose = state.design.poses.emplace_back(Pose::read(place));
        // Turning and then mirroring is mirroring and then turning the other way.
        const double degrees = pose.back && rotateFirst ? pose.degrees : -pose.degrees;
        addPart(state, images[*image], reference, {units.point(place, 1), degrees, pose.back});
        state.board.parts.back().footprint = name.text;
        // Freerouting repeats here each pin's and keep-out's clearance class, which is that of its net.
        state.skipOthers(place, {"pin", "keepout", "via_keepout"});
      }
    }
    state.skipOthers(*placement, {"component"});
  }
}

}  // namespace tollway::io::specctra
