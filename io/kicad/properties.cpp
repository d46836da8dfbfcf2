#include "io/kicad/properties.hpp"

#include <array>

#include "engine/base/words.hpp"

namespace tollway::io::kicad {
namespace {

using pcb::PropertyValue;

constexpr std::array zoneConnectionNames{"None", "Thermal reliefs", "Solid", "Thermal reliefs for PTH"};

PropertyValue flagValue(bool holds) { return holds ? 1.0 : 0.0; }

PropertyValue lengthOrNull(const Sexpr& form, std::string_view key) {
  const Sexpr* stated = form.find(key);
  return stated ? PropertyValue(geo::real(lengthIn(*stated))) : PropertyValue();
}

/// `names` pairs the file's words with those that rules use.
std::string spoken(const std::string& word, const std::map<std::string, std::string>& names) {
  const auto found = names.find(lowercase(word));
  return found == names.end() ? word : found->second;
}

void putPoint(Properties& properties, const std::string& name, geo::Point point) {
  properties[name + "_x"] = geo::real(point.x);
  properties[name + "_y"] = geo::real(point.y);
}

void putPlacement(Properties& properties, const Sexpr& form, const PartFrame& frame) {
  const PartFrame own = frameOf(form);
  putPoint(properties, "position", frame.toBoard(own.origin));
  properties["orientation"] = own.degrees > 0 ? 360 - own.degrees : std::abs(own.degrees);
}

/// What a part and a pad can both override.
void putOverrides(Properties& properties, const Sexpr& form) {
  properties["clearance_override"] = lengthOrNull(form, "clearance");
  properties["solderpaste_margin_override"] = lengthOrNull(form, "solder_paste_margin");
  const Sexpr* ratio = form.find("solder_paste_margin_ratio");
  properties["solderpaste_margin_ratio_override"] = ratio ? PropertyValue(ratio->number()) : PropertyValue();
  const int connection = form.find("zone_connect") ? integerIn(form["zone_connect"], -1, 3) : -1;
  properties["zone_connection_style"] = connection < 0 ? "Inherited" : zoneConnectionNames[connection];
}

void putDrill(Properties& properties, const Sexpr& pad) {
  const Sexpr* drill = pad.find("drill");
  const std::size_t first = drill && drill->hasWord("oval") ? 1 : 0;
  geo::Point size;
  if (drill && drill->atoms.size() > first)
    size = {sizeIn(*drill, first), sizeIn(*drill, std::min(first + 1, drill->atoms.size() - 1))};
  putPoint(properties, "hole_size", size);
  properties["hole_shape"] = first == 1 ? "Oblong" : "Round";
}

void putShape(Properties& properties, const Sexpr& form, const PartFrame& frame,
              const KicadGraphic& drawing) {
  properties["shape"] =
      spoken(std::string(form.keyword.substr(3)),
             {{"line", "Segment"}, {"rect", "Rectangle"}, {"poly", "Polygon"}, {"curve", "Bezier"}});
  properties["filled"] = flagValue(drawing.filled);
  const Sexpr* width = (form.find("stroke") ? form["stroke"] : form).find("width");
  properties["line_width"] = width ? geo::real(lengthIn(*width)) : 0;
  for (const char* name : {"start", "end", "center"})
    if (const Sexpr* point = form.find(name)) putPoint(properties, name, frame.toBoard(pointIn(*point)));
  if (form.find("center"))
    properties["radius"] = std::round(geo::distance(pointIn(form["center"]), pointIn(form["end"])));
}

void putLettering(Properties& properties, const Sexpr& form, const PartFrame& frame) {
  properties["type"] = form.keyword.ends_with("text_box")
                           ? "Text Box"
                           : spoken(std::string(form.keyword),
                                    {{"gr_text", "Text"}, {"fp_text", "Text"}, {"property", "Text"}});
  if (form.keyword == "dimension" && form.option("type") == "leader") properties["type"] = "Leader";
  const std::size_t position = form.keyword == "property" || form.keyword == "fp_text" ? 1 : 0;
  properties["text"] = form.atoms.size() > position ? form.text(position) : "";
  if (form.keyword == "property") properties["name"] = form.text();
  if (form.find("at")) putPlacement(properties, form, frame);
  if (const Sexpr* layer = form.find("layer")) properties["knockout"] = flagValue(layer->hasWord("knockout"));
  const Sexpr* effects = form.find("effects");
  const Sexpr* font = effects ? effects->find("font") : nullptr;
  if (!font) return;
  properties["mirrored"] = flagValue(effects->find("justify") && (*effects)["justify"].hasWord("mirror"));
  for (const char* style : {"bold", "italic"}) properties[style] = flagValue(hasFlag(*font, style));
  properties["thickness"] = geo::real(sizeOr(*font, "thickness", 0));
  if (const Sexpr* size = font->find("size")) {
    properties["height"] = geo::real(lengthIn(*size, 0));
    properties["width"] = geo::real(lengthIn(*size, 1));
  }
}

}  // namespace

Properties propertiesOfPad(const Sexpr& form, const PartFrame& frame) {
  Properties properties;
  putPlacement(properties, form, frame);
  putOverrides(properties, form);
  putDrill(properties, form);
  properties["pad_number"] = form.text(0);
  properties["pad_type"] = spoken(
      form.text(1),
      {{"thru_hole", "Through-hole"}, {"connect", "Edge connector"}, {"np_thru_hole", "NPTH, mechanical"}});
  const bool chamfered = form.find("chamfer") && !form["chamfer"].atoms.empty();
  properties["pad_shape"] =
      chamfered ? "Chamfered rectangle"
                : spoken(form.text(2), {{"rect", "Rectangle"}, {"roundrect", "Rounded rectangle"}});
  properties["pin_name"] = textOr(form, "pinfunction", "");
  properties["pin_type"] = textOr(form, "pintype", "");
  const geo::Point size = pointIn(form["size"]);
  putPoint(properties, "size", size);
  const double ratio = numberOr(form, "roundrect_rratio", 0.25);
  properties["corner_radius_ratio"] = ratio;
  properties["corner_radius_size"] = std::round(ratio * geo::real(std::min(size.x, size.y)));
  properties["fabrication_property"] =
      spoken(textOr(form, "property", "None"), {{"pad_prop_bga", "BGA pad"},
                                                {"pad_prop_fiducial_glob", "Fiducial, global to board"},
                                                {"pad_prop_fiducial_loc", "Fiducial, local to footprint"},
                                                {"pad_prop_testpoint", "Test point pad"},
                                                {"pad_prop_heatsink", "Heatsink pad"},
                                                {"pad_prop_castellated", "Castellated pad"},
                                                {"pad_prop_mechanical", "Mechanical pad"},
                                                {"pad_prop_pressfit", "Press-fit pad"}});
  properties["copper_layers"] =
      hasFlag(form, "keep_end_layers") ? "Front, back and connected layers" : "Connected layers only";
  if (!hasFlag(form, "remove_unused_layers")) properties["copper_layers"] = "All copper layers";
  properties["pad_to_die_length"] = form.find("die_length") ? lengthOrNull(form, "die_length") : 0.0;
  properties["soldermask_margin_override"] = lengthOrNull(form, "solder_mask_margin");
  properties["thermal_relief_gap"] = lengthOrNull(form, "thermal_gap");
  properties["thermal_relief_spoke_width"] =
      lengthOrNull(form, form.find("thermal_width") ? "thermal_width" : "thermal_bridge_width");
  properties["thermal_relief_spoke_angle"] =
      numberOr(form, "thermal_bridge_angle", form.hasWord("circle") ? 45 : 90);
  return properties;
}

Properties propertiesOfGraphic(const Sexpr& form, const PartFrame& frame) {
  Properties properties;
  if (const std::optional<KicadGraphic> drawing = readDrawing(form, frame))
    putShape(properties, form, frame, *drawing);
  else
    putLettering(properties, form, frame);
  if (form.find("layer")) properties["layer"] = form["layer"].text();
  return properties;
}

Properties propertiesOfZone(const pcb::Zone& zone) {
  constexpr std::array removals{"Always", "Never", "Below area limit"};
  Properties properties{{"name", zone.name},
                        {"priority", static_cast<double>(zone.priority)},
                        {"clearance", geo::real(zone.clearance)},
                        {"minimum_width", geo::real(zone.minThickness)},
                        {"pad_connections", zoneConnectionNames[static_cast<int>(zone.connection)]},
                        {"thermal_relief_gap", geo::real(zone.thermalGap)},
                        {"thermal_relief_spoke_width", geo::real(zone.spokeWidth)},
                        {"fill_mode", zone.hatchWidth > 0 ? "Hatch pattern" : "Solid fill"},
                        {"remove_islands", removals[static_cast<int>(zone.islandRemoval)]}};
  if (zone.hatchWidth > 0) {
    properties["hatch_width"] = geo::real(zone.hatchWidth);
    properties["hatch_gap"] = geo::real(zone.hatchGap);
  }
  return properties;
}

Properties propertiesOfPart(const Sexpr& form, const pcb::PartTraits& part) {
  Properties properties{{"layer", textOr(form, "layer", "F.Cu")},
                        {"library_link", part.libraryId},
                        {"library_description", textOr(form, "descr", "")},
                        {"keywords", textOr(form, "tags", "")},
                        {"value", part.fields.contains("Value") ? part.fields.at("Value") : ""}};
  putPlacement(properties, form, {});
  putOverrides(properties, form);
  const Sexpr* attributes = form.find("attr");
  for (const auto& [name, word] : {std::pair{"not_in_schematic", "board_only"},
                                   {"exclude_from_position_files", "exclude_from_pos_files"},
                                   {"exclude_from_bill_of_materials", "exclude_from_bom"},
                                   {"do_not_populate", "dnp"},
                                   {"exempt_from_courtyard_requirement", "allow_missing_courtyard"}})
    properties[name] = flagValue(attributes && attributes->hasWord(word));
  return properties;
}

}  // namespace tollway::io::kicad
