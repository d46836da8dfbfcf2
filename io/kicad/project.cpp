#include "io/kicad/project.hpp"

#include <array>

#include "engine/base/words.hpp"
#include "io/kicad/net_classes.hpp"
#include "io/text/json.hpp"

namespace tollway::io::kicad {
namespace {

using geo::Coord;
using geo::micrometre;
using pcb::BoardLimits;

constexpr std::array<std::pair<FieldSpelling, Coord BoardLimits::*>, 13> limitFields{{
    {{"min_clearance", "clearance_min", 0}, &BoardLimits::clearance},
    {{"min_track_width", "trace_min", 0}, &BoardLimits::trackWidth},
    {{"min_copper_edge_clearance", "edge_clearance", 500 * micrometre}, &BoardLimits::edgeClearance},
    {{"min_hole_clearance", "hole_clearance", 250 * micrometre}, &BoardLimits::holeClearance},
    {{"min_hole_to_hole", "hole_to_hole_min", 250 * micrometre}, &BoardLimits::holeToHole},
    {{"min_via_diameter", "via_min_size", 500 * micrometre}, &BoardLimits::viaDiameter},
    {{"min_through_hole_diameter", "via_min_drill", 300 * micrometre}, &BoardLimits::viaDrill},
    {{"min_via_annular_width", "via_min_annulus", 100 * micrometre}, &BoardLimits::annularWidth},
    {{"min_microvia_diameter", "uvia_min_size", 200 * micrometre}, &BoardLimits::microViaDiameter},
    {{"min_microvia_drill", "uvia_min_drill", 100 * micrometre}, &BoardLimits::microViaDrill},
    {{"min_connection", "min_connection", 0}, &BoardLimits::connectionWidth},
    {{"solder_mask_to_copper_clearance", "solder_mask_to_copper_clearance", 0}, &BoardLimits::maskToCopper},
    {{"max_error", "max_error", 5 * micrometre}, &BoardLimits::curveError},
}};

std::optional<JsonValue> findAlong(const JsonValue& root, std::initializer_list<std::string_view> keys) {
  std::optional<JsonValue> value = root;
  for (const std::string_view key : keys) value = value ? value->find(key) : std::nullopt;
  return value;
}

std::optional<Coord> lengthAt(const JsonValue& object, std::string_view key) {
  const std::optional<JsonValue> value = object.find(key);
  if (!value) return std::nullopt;
  // Old projects hold a small negative edge clearance, which stands for "not set".
  return std::max<Coord>(0, geo::nearest(value->number(-1, 500) * geo::real(geo::millimetre)));
}

void readProjectLimits(const JsonValue& rules, BoardLimits& limits) {
  for (const auto& [spelling, field] : limitFields)
    limits.*field = lengthAt(rules, spelling.inProject).value_or(limits.*field);
  if (const auto spokes = rules.find("min_resolved_spokes"))
    limits.thermalSpokes = static_cast<int>(spokes->integer(0, 99));
  if (const auto allowed = rules.find("allow_blind_buried_vias")) limits.blindVias = allowed->flag();
  if (const auto allowed = rules.find("allow_microvias")) limits.microVias = allowed->flag();
  if (const auto counted = rules.find("use_height_for_length_calcs"))
    limits.viaHeightInLength = counted->flag();
}

void readProjectClasses(const JsonValue& settings, StatedClasses& stated) {
  for (const JsonValue& entry : settings.itemsAt("classes")) {
    StatedClass netClass;
    netClass.name = entry["name"].text();
    const auto priority = entry.find("priority");  // before KiCad 9, the order gives it
    netClass.priority = priority ? priority->number(-1e10, 1e10) : static_cast<double>(stated.classes.size());
    if (!priority && netClass.name == "Default") netClass.priority = lowestClassPriority;
    netClass.drawnInSchematic = entry.find("wire_width") && entry.find("bus_width");
    if (const auto profile = entry.find("tuning_profile")) netClass.tuningProfile = profile->text();
    for (std::size_t i = 0; i < FieldCount; ++i)
      netClass.fields[i] = lengthAt(entry, classFields[i].inProject);
    if (!stated.add(netClass))
      entry["name"].fail("the class " + inQuotes(netClass.name) + " is defined twice, with different sizes");
    for (const JsonValue& net : entry.itemsAt("nets")) stated.byNet.emplace(net.text(), netClass.name);
  }
  for (const JsonValue& entry : settings.itemsAt("netclass_patterns"))
    stated.byPattern.emplace_back(entry["pattern"].text(), entry["netclass"].text());
  if (const auto assignments = settings.find("netclass_assignments");
      assignments && assignments->isObject()) {
    for (const auto& [net, names] : assignments->members())
      for (const JsonValue& name : names.isArray() ? names.items() : std::vector{names})
        stated.byNet.emplace(net, name.text());
  }
}

void readSeverities(const JsonValue& stated, BoardLimits& limits) {
  for (const auto& [kind, value] : stated.members()) {
    if (!value.isText()) continue;
    const std::string word = lowercase(value.text());
    pcb::Severity& severity =
        limits.severities[kind == "hole_near_hole" && !stated.find("hole_to_hole") ? "hole_to_hole" : kind];
    severity = word == "warning" ? pcb::Severity::warning : pcb::Severity::error;
    if (word == "ignore") severity = pcb::Severity::ignore;
  }
}

void readTuningProfiles(const JsonValue& settings, const pcb::Board& board, StatedClasses& stated) {
  for (const JsonValue& entry : settings.itemsAt("tuning_profiles_impedance_geometric")) {
    TuningProfile& profile = stated.profiles[entry["profile_name"].text()];
    const auto type = entry.find("type");
    profile.forPairs = type && type->integer(0, 1) == 1;
    for (const JsonValue& sizes : entry.itemsAt("layer_entries")) {
      const auto nanometres = [&](std::string_view key) -> Coord {
        const auto value = sizes.find(key);
        return value ? value->integer(-geo::maxCoord, geo::maxCoord) : 0;
      };
      const pcb::LayerId layer = pcb::findLayer(board, sizes["signal_layer"].text());
      if (layer != pcb::noLayer)
        profile.layers.push_back({layer, nanometres("width"), nanometres("diff_pair_gap")});
    }
  }
}

/// KiCad 10 can hand out component classes by conditions on parts, and by sheet.
void readAssignedClasses(const JsonValue& settings, std::vector<std::string>& names) {
  for (const JsonValue& entry : settings.itemsAt("assignments"))
    if (const auto name = entry.find("component_class")) names.push_back(name->text());
  const auto bySheet = findAlong(settings, {"sheet_component_classes", "enabled"});
  if (bySheet && bySheet->flag()) names.emplace_back("/*");
}

void readRulesInBoard(const Sexpr& root, BoardLimits& limits, StatedClasses& stated) {
  if (const Sexpr* setup = root.find("setup")) {
    for (const auto& [spelling, field] : limitFields)
      limits.*field = sizeOr(*setup, spelling.inBoard, limits.*field);
    limits.blindVias = hasFlag(*setup, "blind_buried_vias_allowed");
    limits.microVias = hasFlag(*setup, "uvias_allowed");
  }
  for (const Sexpr& form : root.all("net_class")) {
    StatedClass netClass;
    netClass.name = form.text();
    netClass.complete = true;
    for (std::size_t i = 0; i < FieldCount; ++i)
      if (const Sexpr* field = form.find(classFields[i].inBoard)) netClass.fields[i] = sizeIn(*field);
    if (!stated.add(netClass))
      form.fail("defines " + inQuotes(netClass.name) + " a second time, with different sizes");
    for (const Sexpr& net : form.all("add_net")) stated.byNet.emplace(net.text(), netClass.name);
  }
}

}  // namespace

Variables readVariables(const Source& project) {
  const JsonFile json(project);
  Variables variables;
  if (const auto stated = json.root().find("text_variables"); stated && stated->isObject())
    for (const auto& [name, value] : stated->members()) variables[name] = value.name();
  return variables;
}

void readDesignRules(const Sexpr& root, const RuleFiles& files, BoardFile& file) {
  BoardLimits& limits = file.board.limits;
  for (const auto& [spelling, field] : limitFields) limits.*field = spelling.byDefault;
  limits.thermalSpokes = 2;
  for (const char* kind : {"hole_to_hole", "holes_co_located", "connection_width", "track_dangling",
                           "via_dangling", "isolated_copper", "copper_sliver"})
    limits.severities[kind] = pcb::Severity::warning;
  limits.severities["tuning_profile_track_geometries"] = pcb::Severity::ignore;
  StatedClasses stated;
  if (!root.all("net_class").empty()) {
    readRulesInBoard(root, limits, stated);
  } else if (files.project) {
    const JsonFile json(*files.project);
    if (const auto rules = findAlong(json.root(), {"board", "design_settings", "rules"}))
      readProjectLimits(*rules, limits);
    if (const auto settings = json.root().find("net_settings")) readProjectClasses(*settings, stated);
    const auto severities = findAlong(json.root(), {"board", "design_settings", "rule_severities"});
    if (severities && severities->isObject()) readSeverities(*severities, limits);
    if (const auto profiles = json.root().find("tuning_profiles"))
      readTuningProfiles(*profiles, file.board, stated);
    if (const auto settings = json.root().find("component_class_settings"))
      readAssignedClasses(*settings, file.board.traits.assignedClasses);
  } else {
    file.lacksProject = true;
    file.board.warnings.push_back(
        siblingOf(file.source.path, ".kicad_pro").filename().string() +
        " is missing, and with it the board's net classes and limits. KiCad's defaults stand in for them: "
        "0.2 mm tracks and clearance, and 0.6 mm vias. Put the project file beside the board.");
  }
  limits.blindVias |= files.blindVias;
  limits.microVias |= files.microVias;
  limits.curveError = std::clamp(limits.curveError, micrometre, 10 * micrometre);
  assignClasses(std::move(stated), file.board);
}

}  // namespace tollway::io::kicad
