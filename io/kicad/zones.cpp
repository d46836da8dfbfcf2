#include "io/kicad/zones.hpp"

#include "engine/base/words.hpp"
#include "io/kicad/drawings.hpp"

namespace tollway::io::kicad {
namespace {

/// KiCad's own values for what a zone leaves unsaid.
constexpr geo::Coord defaultZoneGap = 500 * geo::micrometre;
constexpr geo::Coord defaultZoneThickness = 250 * geo::micrometre;

/// The first polygon is the outline, and any others are holes in it.
geo::Region zoneOutline(const Sexpr& zone) {
  std::vector<geo::Ring> rings;
  for (const Sexpr& polygon : zone.all("polygon")) rings.push_back(readCorners(polygon["pts"]));
  return geo::enclosedBy(rings);
}

void readRuleArea(const Sexpr& form, const Sexpr& rules, pcb::LayerMask layers, pcb::Board& board) {
  const auto forbids = [&](std::string_view what) {
    return lowercase(textOr(rules, what, "")) == "not_allowed";
  };
  const std::string name = textOr(form, "name", "");
  if (name.empty() && !forbids("tracks") && !forbids("vias") && !forbids("copperpour")) return;
  for (const geo::Polygon& polygon : zoneOutline(form)) {
    board.keepOuts.push_back(
        {name, layers, geo::shapeOf(polygon), forbids("tracks"), forbids("vias"), forbids("copperpour")});
  }
}

void readFillStyle(const Sexpr& fill, pcb::Zone& zone) {
  zone.thermalGap = sizeOr(fill, "thermal_gap", zone.thermalGap);
  zone.spokeWidth = sizeOr(fill, "thermal_bridge_width", zone.spokeWidth);
  const std::string smoothing = lowercase(textOr(fill, "smoothing", "none"));
  zone.cornerRadius = smoothing == "none" ? 0 : sizeOr(fill, "radius", 0);
  zone.chamferCorners = smoothing == "chamfer";
  if (const Sexpr* mode = fill.find("island_removal_mode"))
    zone.islandRemoval = static_cast<pcb::IslandRemoval>(integerIn(*mode, 0, 2));
  zone.minIslandArea = numberOr(fill, "island_area_min", 0) * geo::real(geo::millimetre * geo::millimetre);
  if (lowercase(textOr(fill, "mode", "")) == "hatch") {
    zone.hatchWidth = sizeOr(fill, "hatch_thickness", 0);
    zone.hatchGap = sizeOr(fill, "hatch_gap", 0);
    zone.hatchDegrees = -numberOr(fill, "hatch_orientation", 0);
    zone.hatchMinHoleShare = numberOr(fill, "hatch_min_hole_area", zone.hatchMinHoleShare);
    zone.hatchWideRim = lowercase(textOr(fill, "hatch_border_algorithm", "")) != "min_thickness";
  }
}

pcb::Zone readPour(const Sexpr& form, BoardNames& names) {
  pcb::Zone zone{textOr(form, "name", ""), names.netOf(form), names.copperOf(form), zoneOutline(form)};
  if (const Sexpr* priority = form.find("priority"))
    zone.priority = integerIn(*priority, 0, std::numeric_limits<int>::max());
  zone.clearance = zone.thermalGap = zone.spokeWidth = defaultZoneGap;
  zone.minThickness = sizeOr(form, "min_thickness", defaultZoneThickness);
  zone.teardrop = form.find("attr") && form["attr"].find("teardrop");
  if (const Sexpr* pads = form.find("connect_pads")) {
    zone.clearance = sizeOr(*pads, "clearance", zone.clearance);
    if (pads->hasWord("yes")) zone.connection = pcb::ZoneConnection::solid;
    if (pads->hasWord("no")) zone.connection = pcb::ZoneConnection::none;
    if (pads->hasWord("thru_hole_only")) zone.connection = pcb::ZoneConnection::thermalForHoles;
  }
  if (const Sexpr* fill = form.find("fill")) readFillStyle(*fill, zone);
  return zone;
}

ZonePlace placeOf(const Sexpr& form, int version) {
  ZonePlace place;
  for (const Sexpr& inner : form.lists) {
    if (inner.keyword == "filled_polygon" || inner.keyword == "fill_segments")
      place.oldFills.push_back({inner.begin, inner.end});
    place.end = inner.end;
  }
  const Sexpr* fill = form.find("fill");
  if (fill && fill->atoms.empty()) place.filledFlag = fill->begin + std::string_view("(fill").size();
  if (const Sexpr* stroked = form.find("filled_areas_thickness"))
    place.stroked = !stroked->hasWord("no");
  else if (version < version6)
    place.stroked = true;
  else if (version < versionPlainFills)
    place.plainFlag = form.find("min_thickness") ? form["min_thickness"].end : place.end;
  return place;
}

std::string identityOf(const Sexpr& zone) {
  return lowercase(textOr(zone, "uuid", textOr(zone, "tstamp", "")));
}

}  // namespace

void readZones(std::vector<Sexpr> zones, BoardNames& names, BoardFile& file) {
  // Between zones of equal priority, KiCad fills first the one with the greater id.
  std::ranges::stable_sort(zones, std::greater{}, identityOf);
  for (const Sexpr& form : zones) {
    const pcb::LayerMask layers = names.copperOf(form);
    if (layers == 0) continue;
    if (const Sexpr* rules = form.find("keepout")) {
      readRuleArea(form, *rules, layers, file.board);
    } else {
      file.board.zones.push_back(readPour(form, names));
      file.zonePlaces.push_back(placeOf(form, file.version));
    }
  }
}

}  // namespace tollway::io::kicad
