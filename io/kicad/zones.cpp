#include "io/kicad/zones.hpp"

#include "engine/base/words.hpp"
#include "io/kicad/drawings.hpp"

namespace tollway::io::kicad {
namespace {

/// KiCad's own values for what a zone leaves unsaid.
constexpr geo::Coord usualZoneGap = 500 * geo::micrometre;
constexpr geo::Coord usualZoneThickness = 250 * geo::micrometre;

/// The first polygon is the outline, and any others are holes in it.
geo::Region zoneOutline(const Form& zone) {
  std::vector<geo::Ring> rings;
  for (const Form& polygon : zone.forms("polygon")) rings.push_back(readCorners(polygon["pts"]));
  return geo::enclosedBy(rings);
}

void readRuleArea(const Form& form, const Form& rules, pcb::LayerMask layers, pcb::Board& board) {
  const auto forbids = [&](std::string_view what) {
    return lowercase(rules.textOr(what, "")) == "not_allowed";
  };
  const std::string name = form.textOr("name", "");
  if (name.empty() && !forbids("tracks") && !forbids("vias") && !forbids("copperpour")) return;
  for (const geo::Polygon& polygon : zoneOutline(form)) {
    board.keepOuts.push_back(
        {name, layers, geo::shapeOf(polygon), forbids("tracks"), forbids("vias"), forbids("copperpour")});
  }
}

void readFillStyle(const Form& fill, pcb::Zone& zone) {
  zone.thermalGap = fill.sizeOr("thermal_gap", zone.thermalGap);
  zone.spokeWidth = fill.sizeOr("thermal_bridge_width", zone.spokeWidth);
  const std::string smoothing = lowercase(fill.textOr("smoothing", "none"));
  zone.cornerRadius = smoothing == "none" ? 0 : fill.sizeOr("radius", 0);
  zone.chamferCorners = smoothing == "chamfer";
  if (const std::optional<Form> mode = fill.find("island_removal_mode")) {
    zone.islandRemoval = static_cast<pcb::IslandRemoval>(mode->integer(0, 2));
  }
  zone.minIslandArea = fill.numberOr("island_area_min", 0) * geo::real(geo::millimetre * geo::millimetre);
  if (lowercase(fill.textOr("mode", "")) == "hatch") {
    zone.hatchWidth = fill.sizeOr("hatch_thickness", 0);
    zone.hatchGap = fill.sizeOr("hatch_gap", 0);
    zone.hatchDegrees = -fill.numberOr("hatch_orientation", 0);
  }
}

pcb::Zone readPour(const Form& form, Names& names) {
  pcb::Zone zone{form.textOr("name", ""), names.netOf(form), names.copperOf(form), zoneOutline(form)};
  if (const std::optional<Form> priority = form.find("priority")) {
    zone.priority = priority->integer(0, std::numeric_limits<int>::max());
  }
  zone.clearance = zone.thermalGap = zone.spokeWidth = usualZoneGap;
  zone.minThickness = form.sizeOr("min_thickness", usualZoneThickness);
  zone.teardrop = form.find("attr") && form["attr"].find("teardrop");
  if (const std::optional<Form> pads = form.find("connect_pads")) {
    zone.clearance = pads->sizeOr("clearance", zone.clearance);
    if (pads->hasWord("yes")) zone.connection = pcb::ZoneConnection::solid;
    if (pads->hasWord("no")) zone.connection = pcb::ZoneConnection::none;
    if (pads->hasWord("thru_hole_only")) zone.connection = pcb::ZoneConnection::thermalForHoles;
  }
  if (const std::optional<Form> fill = form.find("fill")) readFillStyle(*fill, zone);
  return zone;
}

ZonePlace placeOf(const Form& form, int version) {
  ZonePlace place;
  for (const Form& inner : form.forms()) {
    if (inner.is("filled_polygon") || inner.is("fill_segments"))
      place.oldFills.push_back({inner.begin(), inner.end()});
    place.end = inner.end();
  }
  const std::optional<Form> fill = form.find("fill");
  if (fill && fill->values().empty()) place.filledFlag = fill->begin() + std::string_view("(fill").size();
  if (const std::optional<Form> stroked = form.find("filled_areas_thickness")) {
    place.stroked = !stroked->hasWord("no");
  } else if (version < version6) {
    place.stroked = true;
  } else if (version < versionPlainFills) {
    place.plainFlag = form.find("min_thickness") ? form["min_thickness"].end() : place.end;
  }
  return place;
}

std::string identityOf(const Form& zone) { return lowercase(zone.textOr("uuid", zone.textOr("tstamp", ""))); }

}  // namespace

void readZones(std::vector<Form> zones, Names& names, BoardFile& file) {
  // Between zones of equal priority, KiCad fills first the one with the greater id.
  std::ranges::stable_sort(zones, std::greater{}, identityOf);
  for (const Form& form : zones) {
    const pcb::LayerMask layers = names.copperOf(form);
    if (layers == 0) continue;
    if (const std::optional<Form> rules = form.find("keepout")) {
      readRuleArea(form, *rules, layers, file.board);
    } else {
      file.board.zones.push_back(readPour(form, names));
      file.zonePlaces.push_back(placeOf(form, file.version));
    }
  }
}

}  // namespace tollway::io::kicad
