#include "io/kicad/net_classes.hpp"

#include <set>

#include "io/kicad/net_patterns.hpp"

namespace tollway::io::kicad {
namespace {

using geo::Coord;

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
  bool gaps = std::ranges::none_of(members, &StatedClass::drawnInSchematic);
  for (std::size_t i = 0; i < FieldCount; ++i)
    gaps = gaps || std::ranges::none_of(
                       members, [&](const StatedClass* member) { return member->fields[i].has_value(); });
  merged.inheritsDefault = gaps && std::ranges::none_of(members, [&](const StatedClass* member) {
                             return member->complete || member == &fallback;
                           });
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
  merged.microViaDiameter = sizes[MicroDiameter];
  return merged;
}

/// The sizes are exact where the project minds another size, and preferred where it does not.
void addTuningRules(const std::string& name, const TuningProfile& profile, const pcb::NetClass& netClass,
                    pcb::Board& board) {
  using Op = pcb::Condition::Op;
  const auto call = [](const char* function, const std::string& argument) {
    return pcb::Condition{Op::call, function, {{Op::text, argument}}};
  };
  const pcb::Severity severity = board.limits.severityOf("tuning_profile_track_geometries");
  const auto size = [&](pcb::ConstraintKind kind, Coord value, Coord least) {
    return severity == pcb::Severity::ignore ? pcb::Constraint{kind, {}, value}
                                             : pcb::Constraint{kind, std::max(value, least), value, value};
  };
  for (const TunedLayer& tuned : profile.layers) {
    if (tuned.width <= 0 || (profile.forPairs && tuned.pairGap <= 0)) continue;
    pcb::CustomRule rule{
        "tuning profile " + name,
        pcb::layerBit(tuned.layer),
        {Op::allOf,
         {},
         {call("hasexactnetclass", netClass.name + (netClass.inheritsDefault ? ",Default" : ""))}},
        {size(pcb::ConstraintKind::trackWidth, tuned.width, board.limits.trackWidth)},
        severity == pcb::Severity::ignore ? pcb::Severity::byKind : severity};
    if (profile.forPairs) {
      rule.condition.operands.push_back(call("indiffpair", "*"));
      rule.constraints.push_back(size(pcb::ConstraintKind::pairGap, tuned.pairGap, board.limits.clearance));
    }
    board.customRules.push_back(rule);
    if (!profile.forPairs || tuned.pairGap >= netClass.clearance) continue;
    rule.condition.operands.push_back({Op::call, "iscoupleddiffpair"});
    rule.constraints = {{pcb::ConstraintKind::clearance, std::max(tuned.pairGap, board.limits.clearance)}};
    rule.severity = pcb::Severity::byKind;
    board.customRules.push_back(rule);
  }
}

}  // namespace

void assignClasses(StatedClasses stated, pcb::Board& board) {
  for (const auto& [pattern, netClass] : stated.byPattern)
    for (const pcb::BoardNetId net : netsMatching(pattern, board))
      stated.byNet.emplace(board.nets[net].name, netClass);
  // A class that is only named, by a label or a pattern, has no sizes, but rules can ask for it.
  stated.add({.name = "Default", .priority = lowestClassPriority});
  for (const auto& [net, name] : stated.byNet)
    if (!name.empty()) stated.add({.name = name, .priority = lowestClassPriority - 1});
  const StatedClass& fallback = stated.classes[stated.positions.at("Default")];

  std::map<std::vector<const StatedClass*>, int> made;
  const auto numberOf = [&](std::vector<const StatedClass*> members) {
    const auto [entry, added] = made.emplace(members, static_cast<int>(board.classes.size()));
    if (!added) return entry->second;
    board.classes.push_back(mergedClass(board, members, fallback));
    members.push_back(&fallback);
    const auto tuned = std::ranges::find_if(
        members, [](const StatedClass* member) { return !member->tuningProfile.empty(); });
    const auto profile =
        tuned == members.end() ? stated.profiles.end() : stated.profiles.find((*tuned)->tuningProfile);
    if (profile != stated.profiles.end())
      addTuningRules(profile->first, profile->second, board.classes.back(), board);
    return entry->second;
  };
  board.classes.clear();
  numberOf({&fallback});
  for (pcb::Net& net : board.nets) {
    std::set<std::pair<double, std::string>> ranked;  // a tie in priority goes to the first name
    for (auto [at, end] = stated.byNet.equal_range(net.name); at != end; ++at)
      if (!at->second.empty())
        ranked.emplace(stated.classes[stated.positions.at(at->second)].priority, at->second);
    std::vector<const StatedClass*> members;
    for (const auto& [priority, name] : ranked) members.push_back(&stated.classes[stated.positions.at(name)]);
    net.netClass = members.empty() ? 0 : numberOf(std::move(members));
  }
}

}  // namespace tollway::io::kicad
