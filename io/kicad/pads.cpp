#include "io/kicad/pads.hpp"

#include <array>

#include "engine/base/words.hpp"
#include "engine/geometry/curve.hpp"

namespace tollway::io::kicad {
namespace {

using geo::Coord;
using geo::Point;
using geo::Shape;

/// Within KiCad's tolerance, so the chords of a chamfered pad's round corners can be trusted.
constexpr Coord padCornerError = 400;

Point sizeOf(const Form& form) { return {form["size"].size(0), form["size"].size(1)}; }

Coord shareOfShorterSide(Point size, double ratio) {
  return geo::nearest(geo::real(std::min(size.x, size.y)) * std::clamp(ratio, 0.0, 0.5));
}

Shape chamfered(Point size, Coord radius, Coord chamfer, const Form& which) {
  constexpr std::array names{"top_left", "top_right", "bottom_right", "bottom_left"};
  const geo::Ring corners = geo::rectangle({{-size.x / 2, -size.y / 2}, {size.x / 2, size.y / 2}}).core;
  geo::Ring ring;
  Point onwards{1, 0};
  for (std::size_t i = 0; i < names.size(); ++i, onwards = geo::perpendicular(onwards)) {
    const Point back = geo::perpendicular(onwards);
    const bool cut = which.hasWord(names[i]);
    const Coord inset = cut ? chamfer : radius;
    const Point from = corners[i] + back * inset;
    const Point to = corners[i] + onwards * inset;
    const Point centre = from + onwards * inset;
    const Point mid = cut ? from : centre + geo::withLength(corners[i] - centre, geo::real(radius));
    std::ranges::copy(geo::flattenArc(from, mid, to, padCornerError), std::back_inserter(ring));
  }
  return {ring, 0};
}

Shape trapezoid(Point size, Point delta) {
  const Point h{size.x / 2, size.y / 2};
  const Point d{delta.x / 2, delta.y / 2};
  return {
      {{-h.x - d.y, h.y + d.x}, {h.x + d.y, h.y - d.x}, {h.x - d.y, -h.y + d.x}, {-h.x + d.y, -h.y - d.x}},
      0};
}

std::string anchorOf(const Form& form) {
  const std::optional<Form> options = form.find("options");
  return options ? lowercase(options->textOr("anchor", "circle")) : "circle";
}

/// About the pad's own centre. `form` is the pad, or one layer of its padstack.
std::vector<Shape> padShapes(const Form& form, const std::string& kind) {
  const Point size = sizeOf(form);
  if (kind == "circle") return {geo::disc({}, size.x)};
  if (kind == "oval") return {geo::roundedRectangle(size, geo::maxCoord)};
  if (kind == "trapezoid")
    return {trapezoid(size, form.find("rect_delta") ? form["rect_delta"].point() : Point{})};
  if (kind == "rect" || kind == "roundrect") {
    const Coord radius =
        kind == "rect" ? 0 : shareOfShorterSide(size, form.numberOr("roundrect_rratio", 0.25));
    const std::optional<Form> corners = form.find("chamfer");
    if (!corners || corners->values().empty()) return {geo::roundedRectangle(size, radius)};
    return {chamfered(size, radius, shareOfShorterSide(size, form.numberOr("chamfer_ratio", 0.2)), *corners)};
  }
  if (kind != "custom") {
    form.fail(unknownName("shape", kind, {"circle", "oval", "rect", "roundrect", "trapezoid", "custom"}));
  }
  std::vector<Shape> shapes = padShapes(form, anchorOf(form) == "rect" ? "rect" : "circle");
  if (const std::optional<Form> primitives = form.find("primitives")) {
    for (const Form& primitive : primitives->forms()) {
      if (const std::optional<Drawing> drawing = readDrawing(primitive, {})) {
        std::ranges::move(drawing->shapes(), std::back_inserter(shapes));
      }
    }
  }
  return shapes;
}

std::optional<Shape> holeOf(const Form& pad) {
  const std::optional<Form> drill = pad.find("drill");
  if (!drill) return std::nullopt;
  const std::size_t first = drill->hasWord("oval") ? 1 : 0;
  const std::size_t count = drill->values().size();
  if (count <= first || drill->size(first) == 0) return std::nullopt;
  return geo::roundedRectangle({drill->size(first), drill->size(count > first + 1 ? first + 1 : first)},
                               geo::maxCoord);
}

Point offsetIn(const std::optional<Form>& form) {
  return form && form->find("offset") ? (*form)["offset"].point() : Point{};
}

/// The pad's shapes on every layer, whether it has copper there or not.
std::vector<pcb::LayerShape> padStack(const Form& form, const Frame& own, const Names& names) {
  std::vector<pcb::LayerShape> stack;
  const auto add = [&](const Form& spec, const std::string& kind, Point offset, pcb::LayerMask layers) {
    for (Shape& shape : padShapes(spec, lowercase(kind))) {
      stack.push_back({layers, geo::placed(std::move(shape), own.degrees, own.toBoard(offset))});
    }
  };
  pcb::LayerMask rest = names.copper("*.Cu");
  if (const std::optional<Form> padstack = form.find("padstack")) {
    for (const Form& layer : padstack->forms("layer")) {
      const pcb::LayerMask layers = names.copper(layer.text() == "Inner" ? "*In.Cu" : layer.text());
      add(layer, layer["shape"].text(), offsetIn(layer), layers);
      rest &= ~layers;
    }
  }
  add(form, form.text(2), offsetIn(form.find("drill")), rest);
  return stack;
}

/// An unplated hole is drawn as a pad of its own size, and that pad is no copper.
bool isAllHole(const Shape& shape, const std::optional<Shape>& hole) {
  return hole && shape.core.size() <= 2 && std::ranges::all_of(shape.core, [&](Point p) {
           return geo::distance(hole->core.front(), hole->core.back(), p) +
                      geo::real(shape.radius - hole->radius) <=
                  2;
         });
}

double usualSpokeDegrees(const Form& form, int version) {
  const bool roundAnchor = form.hasWord("custom") && anchorOf(form) == "circle" && version >= version7;
  return form.hasWord("circle") || roundAnchor ? 45 : 90;
}

/// Where a track should end: the hole, or the middle of a surface pad's copper.
Point landingOf(const pcb::Pad& pad, const Form& form, const Frame& own) {
  return pad.hole ? own.origin : own.toBoard(offsetIn(form.find("drill")));
}

}  // namespace

PadDefaults PadDefaults::overriddenBy(const Form& form) const {
  PadDefaults result = *this;
  const auto take = [&](std::string_view keyword, std::optional<Coord>& value) {
    const std::optional<Form> own = form.find(keyword);
    if (own && own->length() > 0) value = own->length();
  };
  take("clearance", result.clearance);
  take("thermal_gap", result.thermalGap);
  take("thermal_width", result.spokeWidth);
  take("thermal_bridge_width", result.spokeWidth);
  if (const auto connect = form.find("zone_connect"); connect && connect->integer(-1, 3) >= 0) {
    result.zoneConnection = static_cast<pcb::ZoneConnection>(connect->integer(0, 3));
  }
  if (const auto margin = form.find("solder_mask_margin"); margin && margin->length() != 0) {
    result.maskMargin = margin->length();
  }
  return result;
}

void readPad(const Form& form, const Frame& frame, const PadDefaults& defaults, Names& names,
             BoardFile& file) {
  pcb::Board& board = file.board;
  const PadDefaults local = defaults.overriddenBy(form);
  Frame own = frameOf(form);  // its angle already includes the footprint's
  own.origin = frame.toBoard(own.origin);

  pcb::Pad pad;
  pad.part = static_cast<int>(board.parts.size()) - 1;
  pad.name = board.parts.back().reference + (form.text().empty() ? "" : "." + form.text());
  pad.net = names.netOf(form);
  pad.degrees = own.degrees;
  pad.plated = !form.hasWord("np_thru_hole");
  pad.surface = pad.plated && !form.hasWord("thru_hole");
  if (const auto hole = holeOf(form); hole && !pad.surface)
    pad.hole = geo::placed(*hole, own.degrees, own.origin);
  pad.at = landingOf(pad, form, own);
  pad.size = sizeOf(form);
  pad.clearance = local.clearance;
  pad.zoneConnection = local.zoneConnection;
  pad.thermalGap = local.thermalGap;
  pad.spokeWidth = local.spokeWidth;
  pad.spokeDegrees = -form.numberOr("thermal_bridge_angle", usualSpokeDegrees(form, file.version));

  const pcb::LayerMask copper = names.copperOf(form);
  const pcb::LayerMask bare = names.underMaskOf(form);
  for (const auto& [layers, shape] : padStack(form, own, names)) {
    if (!pad.plated && isAllHole(shape, pad.hole)) continue;
    if ((layers & copper) != 0) pad.copper.push_back({layers & copper, shape});
    for (const int side : {0, board.layerCount() - 1}) {
      if (!pcb::hasLayer(layers & bare, side) || local.maskMargin < 0) continue;
      board.maskOpenings.push_back(
          {side,
           {shape.core, shape.radius + local.maskMargin},
           pad.net,
           pcb::hasLayer(copper, side) ? static_cast<int>(board.pads.size()) : pcb::none});
    }
  }
  if (pad.hole && pad.plated && copper != board.allLayers()) {  // the barrel is copper too
    pad.copper.push_back({board.allLayers() & ~copper, *pad.hole});
  }
  if (pad.copper.empty()) pad.net = pcb::none;
  if (!pad.copper.empty() || pad.hole) board.pads.push_back(std::move(pad));
}

}  // namespace tollway::io::kicad
