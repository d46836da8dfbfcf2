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

/// Up to here, a mask margin of 0 stands for the footprint's or the board's.
constexpr int lastVersionOfInheritingZero = 20240201;

Point padSize(const Sexpr& form) { return {sizeIn(form["size"], 0), sizeIn(form["size"], 1)}; }

Coord shareOfShorterSide(Point size, double ratio) {
  return geo::nearest(geo::real(std::min(size.x, size.y)) * std::clamp(ratio, 0.0, 0.5));
}

Shape chamfered(Point size, Coord radius, Coord chamfer, const Sexpr& which) {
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

std::string anchorOf(const Sexpr& form) {
  const Sexpr* options = form.find("options");
  return options ? lowercase(textOr(*options, "anchor", "circle")) : "circle";
}

/// About the pad's own centre. `form` is the pad, or one layer of its padstack.
std::vector<Shape> padShapes(const Sexpr& form, const std::string& kind) {
  const Point size = padSize(form);
  if (kind == "circle") return {geo::disc({}, size.x)};
  if (kind == "oval") return {geo::roundedRectangle(size, geo::maxCoord)};
  if (kind == "trapezoid")
    return {trapezoid(size, form.find("rect_delta") ? pointIn(form["rect_delta"]) : Point{})};
  if (kind == "rect" || kind == "roundrect") {
    const Coord radius =
        kind == "rect" ? 0 : shareOfShorterSide(size, numberOr(form, "roundrect_rratio", 0.25));
    const Sexpr* corners = form.find("chamfer");
    if (!corners || corners->atoms.empty()) return {geo::roundedRectangle(size, radius)};
    return {
        chamfered(size, radius, shareOfShorterSide(size, numberOr(form, "chamfer_ratio", 0.2)), *corners)};
  }
  if (kind != "custom")
    form.fail(unknownName("shape", kind, {"circle", "oval", "rect", "roundrect", "trapezoid", "custom"}));
  std::vector<Shape> shapes = padShapes(form, anchorOf(form) == "rect" ? "rect" : "circle");
  if (const Sexpr* primitives = form.find("primitives")) {
    for (const Sexpr& primitive : primitives->lists)
      if (const std::optional<KicadGraphic> drawing = readDrawing(primitive, {}))
        std::ranges::move(drawing->shapes(), std::back_inserter(shapes));
  }
  return shapes;
}

std::optional<Shape> holeOf(const Sexpr& pad) {
  const Sexpr* drill = pad.find("drill");
  if (drill == nullptr) return std::nullopt;
  const std::size_t first = drill->hasWord("oval") ? 1 : 0;
  const std::size_t count = drill->atoms.size();
  if (count <= first || sizeIn(*drill, first) == 0) return std::nullopt;
  return geo::roundedRectangle({sizeIn(*drill, first), sizeIn(*drill, count > first + 1 ? first + 1 : first)},
                               geo::maxCoord);
}

Point offsetIn(const Sexpr* form) {
  return form && form->find("offset") ? pointIn((*form)["offset"]) : Point{};
}

/// The pad's shapes on every layer, whether it has copper there or not.
std::vector<pcb::LayerShape> padStack(const Sexpr& form, const PartFrame& own, const BoardNames& names) {
  std::vector<pcb::LayerShape> stack;
  const auto add = [&](const Sexpr& spec, const std::string& kind, Point offset, pcb::LayerMask layers) {
    for (Shape& shape : padShapes(spec, lowercase(kind)))
      stack.push_back({layers, geo::placed(std::move(shape), own.degrees, own.toBoard(offset))});
  };
  pcb::LayerMask rest = names.copper("*.Cu");
  if (const Sexpr* padstack = form.find("padstack")) {
    for (const Sexpr& layer : padstack->all("layer")) {
      const pcb::LayerMask layers = names.copper(layer.text() == "Inner" ? "*In.Cu" : layer.text());
      add(layer, layer["shape"].text(), offsetIn(&layer), layers);
      rest &= ~layers;
    }
  }
  add(form, form.text(2), offsetIn(form.find("drill")), rest);
  return stack;
}

/// An unplated hole is drawn as a pad of its own size, and that pad is no copper.
bool isAllHole(const Shape& shape, const std::optional<Shape>& hole) {
  return hole && shape.core.size() <= 2 &&
         std::ranges::all_of(
             shape.core,
             [&](Point p) {
               return geo::distance(hole->core.front(), hole->core.back(), p) +
                          geo::real(shape.radius - hole->radius) <=
                      2;
             });
}

double defaultSpokeDegrees(const Sexpr& form, int version) {
  const bool roundAnchor = form.hasWord("custom") && anchorOf(form) == "circle" && version >= version7;
  return form.hasWord("circle") || roundAnchor ? 45 : 90;
}

std::optional<Coord> positiveLength(const Sexpr& form, std::string_view keyword) {
  const Sexpr* own = form.find(keyword);
  return own && lengthIn(*own) > 0 ? std::optional(lengthIn(*own)) : std::nullopt;
}

std::optional<pcb::ZoneConnection> zoneConnectionIn(const Sexpr& form) {
  const Sexpr* connect = form.find("zone_connect");
  if (!connect || integerIn(*connect, -1, 3) < 0) return std::nullopt;
  return static_cast<pcb::ZoneConnection>(integerIn(*connect, 0, 3));
}

/// How pours meet the pad. KiCad 9 ignores the gap and spoke width that an old footprint states.
void readThermalRelief(const Sexpr& form, const PartFrame& own, const BoardFile& file, pcb::Pad& pad) {
  pad.zoneConnection = zoneConnectionIn(form);
  pad.thermalGap = positiveLength(form, "thermal_gap");
  pad.spokeWidth =
      positiveLength(form, form.find("thermal_width") ? "thermal_width" : "thermal_bridge_width");
  pad.spokeDegrees = -numberOr(form, "thermal_bridge_angle", defaultSpokeDegrees(form, file.version));
  if (form.hasWord("thru_hole") && hasFlag(form, "remove_unused_layers")) {
    const pcb::LayerMask ends = pcb::layerBit(0) | pcb::layerBit(file.board.layerCount() - 1);
    pad.optionalLayers = file.board.allLayers() & ~(hasFlag(form, "keep_end_layers") ? ends : 0);
  }
  if (lowercase(form.text(2)) != "custom") return;
  const Sexpr* options = form.find("options");
  const bool hull = options && lowercase(textOr(*options, "clearance", "")) == "convexhull";
  pad.outlineInZones = hull ? pcb::PadOutline::convexHull : pcb::PadOutline::custom;
  const Point offset = offsetIn(form.find("drill"));
  if (const Sexpr* primitives = form.find("primitives"))
    for (const Sexpr& line : primitives->all("gr_vector"))
      pad.spokeTemplates.push_back(
          {own.toBoard(offset + pointIn(line["start"])), own.toBoard(offset + pointIn(line["end"]))});
}

bool isPasted(const Sexpr& form) {
  const Sexpr* layers = form.find("layers");
  return !form.hasWord("connect") && layers != nullptr &&
         std::ranges::any_of(layers->atoms,
                             [](const Atom& name) { return lowercase(name.text).ends_with(".paste"); });
}

/// Where a track should end: the hole, or the middle of a surface pad's copper.
Point connectionPointOf(const pcb::Pad& pad, const Sexpr& form, const PartFrame& own) {
  return pad.hole ? own.origin : own.toBoard(offsetIn(form.find("drill")));
}

}  // namespace

PadDefaults PadDefaults::overriddenBy(const Sexpr& form, int version) const {
  PadDefaults result = *this;
  if (const auto clearance = positiveLength(form, "clearance")) result.clearance = clearance;
  if (const auto connection = zoneConnectionIn(form)) result.zoneConnection = connection;
  if (const Sexpr* margin = form.find("solder_mask_margin");
      margin && (lengthIn(*margin) != 0 || version > lastVersionOfInheritingZero))
    result.maskMargin = lengthIn(*margin);
  return result;
}

pcb::LayerMask readBackdrills(const Sexpr& form, Point at, const BoardNames& names, pcb::Board& board) {
  pcb::LayerMask drilled = 0;
  for (const std::string_view keyword : {"backdrill", "tertiary_drill"}) {
    const Sexpr* drill = form.find(keyword);
    if (drill == nullptr || sizeOr(*drill, "size", 0) == 0) continue;
    const Sexpr& ends = (*drill)["layers"];
    const pcb::LayerMask both = names.copper(ends.text(0)) | names.copper(ends.text(1));
    if (both == 0) ends.fail("names none of the board's copper layers");
    const pcb::LayerMask layers =
        pcb::layerSpan(pcb::firstLayer(both), static_cast<int>(std::bit_width(both)) - 1);
    board.keepOuts.push_back({.name = "of a backdrill",
                              .layers = layers,
                              .shape = geo::disc(at, sizeOr(*drill, "size", 0)),
                              .classClearance = true});
    drilled |= layers;
  }
  return drilled;
}

void readPad(const Sexpr& form, const PartFrame& frame, const PadDefaults& defaults, BoardNames& names,
             MaskReader& mask, BoardFile& file) {
  pcb::Board& board = file.board;
  const PadDefaults local = defaults.overriddenBy(form, file.version);
  PartFrame own = frameOf(form);  // its angle already includes the footprint's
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
  pad.at = connectionPointOf(pad, form, own);
  pad.size = padSize(form);
  if (const Sexpr* die = form.find("die_length")) pad.dieLength = lengthIn(*die);
  pad.clearance = local.clearance;
  pad.partZoneConnection = defaults.zoneConnection;
  readThermalRelief(form, own, file, pad);
  pad.castellated = form.option("property") == "pad_prop_castellated";
  pad.heatsink = form.option("property") == "pad_prop_heatsink";
  pad.contact = pad.surface && !isPasted(form);
  const auto type = form.option("pintype");
  pad.power = type == "power_in"    ? pcb::PowerPin::in
              : type == "power_out" ? pcb::PowerPin::out
                                    : pcb::PowerPin::no;
  if (pad.power != pcb::PowerPin::no) pad.pinName = textOr(form, "pinfunction", "");

  const pcb::LayerMask stated = names.copperOf(form);
  const pcb::LayerMask left = board.allLayers() & ~readBackdrills(form, own.origin, names, board);
  std::vector<pcb::LayerShape> stack = padStack(form, own, names);
  std::erase_if(
      stack, [&](const pcb::LayerShape& piece) { return !pad.plated && isAllHole(piece.shape, pad.hole); });
  for (const auto& [layers, shape] : stack)
    if ((layers & stated & left) != 0) pad.copper.push_back({layers & stated & left, shape});
  if (pad.hole && pad.plated && (left & ~stated) != 0)  // the barrel is copper too
    pad.copper.push_back({left & ~stated, *pad.hole});
  if (stated != 0) pad.maskMargin = std::max(local.maskMargin, -std::min(pad.size.x, pad.size.y) / 2);
  // A pin that the symbol calls free may share its opening with any one net.
  const bool takesAnyNet = stated == 0 || (form.option("pintype") == "free" && pad.net != pcb::noNet &&
                                           board.nets[pad.net].name.starts_with("unconnected-("));
  for (pcb::LayerMask sides = names.underMaskOf(form); sides != 0; sides &= sides - 1) {
    const pcb::LayerId side = pcb::firstLayer(sides);
    std::vector<Shape> shapes;
    for (const auto& [layers, shape] : stack)
      if (pcb::hasLayer(layers, side)) shapes.push_back(shape);
    if (takesAnyNet)
      mask.addOpening(shapes, side, pad.part, pad.maskMargin);
    else if (pcb::hasLayer(stated & left, side))
      pad.exposed |= shapes.empty() ? 0 : pcb::layerBit(side);
    else if (!board.parts.back().allowsMaskBridges)
      for (const Shape& shape : shapes)
        board.maskOpenings.push_back({side, shape, pad.net, pcb::noPad, pad.maskMargin});
  }
  if (pad.copper.empty()) pad.net = pcb::noNet;
  if (!pad.copper.empty() || pad.hole) board.pads.push_back(std::move(pad));
}

}  // namespace tollway::io::kicad
