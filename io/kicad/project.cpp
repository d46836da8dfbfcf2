#include "io/kicad/project.hpp"

#include <array>
#include <regex>
#include <set>

#include "engine/base/words.hpp"
#include "io/text/json.hpp"

namespace tollway::io::kicad {
namespace {

using geo::Coord;
using geo::micrometre;
using pcb::BoardLimits;

/// Patterns and names longer than this are matched by wildcards only, since std::regex recurses.
constexpr std::size_t maxRegexLength = 256;

enum ClassField : std::uint8_t {
  Clearance,
  Width,
  ViaDiameter,
  ViaDrill,
  MicroDiameter,
  MicroDrill,
  PairWidth,
  PairGap,
  FieldCount
};

struct FieldSpelling {
  const char* inProject;
  const char* inBoard;
  Coord byDefault;
};

constexpr std::array<FieldSpelling, FieldCount> classFields{{
    {"clearance", "clearance", 200 * micrometre},
    {"track_width", "trace_width", 200 * micrometre},
    {"via_diameter", "via_dia", 600 * micrometre},
    {"via_drill", "via_drill", 300 * micrometre},
    {"microvia_diameter", "uvia_dia", 300 * micrometre},
    {"microvia_drill", "uvia_drill", 100 * micrometre},
    {"diff_pair_width", "diff_pair_width", 200 * micrometre},
    {"diff_pair_gap", "diff_pair_gap", 250 * micrometre},
}};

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

/// A class as the file gives it: from KiCad 9 on, what it leaves out comes from the net's other classes.
struct StatedClass {
  std::string name;
  std::array<std::optional<Coord>, FieldCount> fields;
  double priority = 0;
};

struct StatedClasses {
  /// Returns false if a class of that name was stated with other sizes.
  bool add(const StatedClass& netClass) {
    const auto [entry, isNew] = positions.emplace(netClass.name, classes.size());
    if (isNew) classes.push_back(netClass);
    return classes[entry->second].fields == netClass.fields;
  }

  std::vector<StatedClass> classes;
  std::map<std::string, std::size_t> positions;
  std::multimap<std::string, std::string> byNet;
  std::vector<std::pair<std::string, std::string>> byPattern;
};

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
    if (const auto priority = entry.find("priority")) netClass.priority = priority->number(-1e10, 1e10);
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
    for (std::size_t i = 0; i < FieldCount; ++i)
      if (const Sexpr* field = form.find(classFields[i].inBoard)) netClass.fields[i] = sizeIn(*field);
    if (!stated.add(netClass))
      form.fail("defines " + inQuotes(netClass.name) + " a second time, with different sizes");
    for (const Sexpr& net : form.all("add_net")) stated.byNet.emplace(net.text(), netClass.name);
  }
}

std::vector<pcb::ViaType> viaTypesFor(const pcb::Board& board, const std::array<Coord, FieldCount>& sizes) {
  const int back = board.layerCount() - 1;
  if (back == 0) return {};
  std::vector<pcb::ViaType> vias{{sizes[ViaDiameter], sizes[ViaDrill], 0, back}};
  for (int top = 0; top < back && board.limits.blindVias; ++top)
    for (int bottom = top + 1; bottom <= back - (top == 0 ? 1 : 0); ++bottom)
      vias.push_back({sizes[ViaDiameter], sizes[ViaDrill], top, bottom, pcb::ViaKind::blindOrBuried});
  if (board.limits.microVias && back > 1)
    for (const int top : {0, back - 1})
      vias.push_back({sizes[MicroDiameter], sizes[MicroDrill], top, top + 1, pcb::ViaKind::micro});
  return vias;
}

/// `members` are in order of priority, and the default class fills what they all leave out.
pcb::NetClass mergedClass(const pcb::Board& board, std::vector<const StatedClass*> members,
                          const StatedClass& fallback) {
  pcb::NetClass merged;
  for (const StatedClass* member : members) {
    merged.name += (merged.name.empty() ? "" : ",") + member->name;
    merged.memberNames.push_back(member->name);
  }
  members.push_back(&fallback);
  std::array<Coord, FieldCount> sizes{};
  for (std::size_t i = 0; i < FieldCount; ++i) {
    sizes[i] = classFields[i].byDefault;
    for (auto member = members.rbegin(); member != members.rend(); ++member)
      sizes[i] = (*member)->fields[i].value_or(sizes[i]);
  }
  merged.clearance = sizes[Clearance];
  merged.width = sizes[Width] > 0 ? sizes[Width] : classFields[Width].byDefault;
  merged.vias = viaTypesFor(board, sizes);
  merged.pairWidth = sizes[PairWidth];
  merged.pairGap = sizes[PairGap];
  return merged;
}

/// A pattern matches as wildcards or as a regular expression, whichever does.
void applyPatterns(const pcb::Board& board, StatedClasses& stated) {
  for (const auto& [pattern, netClass] : stated.byPattern) {
    std::optional<std::regex> expression;
    try {
      if (pattern.size() <= maxRegexLength && pattern.find_first_of("\\.[(|*+?{^$") != std::string::npos &&
          !pattern.starts_with('+') && !pattern.starts_with('*'))
        expression.emplace(pattern);
    } catch (const std::regex_error&) {
      expression.reset();
    }
    for (const pcb::Net& net : board.nets)
      if (matchesPattern(pattern, net.name) ||
          (expression && net.name.size() <= maxRegexLength && std::regex_match(net.name, *expression)))
        stated.byNet.emplace(net.name, netClass);
  }
}

void assignClasses(StatedClasses stated, pcb::Board& board) {
  applyPatterns(board, stated);
  std::ranges::stable_sort(stated.classes, {}, &StatedClass::priority);
  const auto found = std::ranges::find(stated.classes, "Default", &StatedClass::name);
  const StatedClass fallback = found == stated.classes.end() ? StatedClass{"Default"} : *found;
  board.classes = {mergedClass(board, {&fallback}, fallback)};
  std::map<std::vector<const StatedClass*>, int> made{{{}, 0}};
  for (pcb::Net& net : board.nets) {
    std::set<std::string> names;
    for (auto [at, end] = stated.byNet.equal_range(net.name); at != end; ++at) names.insert(at->second);
    std::vector<const StatedClass*> members;
    for (const StatedClass& netClass : stated.classes)
      if (netClass.name != fallback.name && names.contains(netClass.name)) members.push_back(&netClass);
    const auto [entry, added] = made.emplace(members, static_cast<int>(board.classes.size()));
    if (added) board.classes.push_back(mergedClass(board, members, fallback));
    net.netClass = entry->second;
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
  StatedClasses stated;
  if (!root.all("net_class").empty()) {
    readRulesInBoard(root, limits, stated);
  } else if (files.project) {
    const JsonFile json(*files.project);
    if (const auto rules = findAlong(json.root(), {"board", "design_settings", "rules"}))
      readProjectLimits(*rules, limits);
    if (const auto settings = json.root().find("net_settings")) readProjectClasses(*settings, stated);
  } else {
    file.board.unhonoured.push_back(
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
