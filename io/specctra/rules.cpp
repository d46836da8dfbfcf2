// Rules and classes. A net's own rule beats its class's, which beats the structure's.
#include <algorithm>
#include <array>
#include <cmath>

#include "engine/base/words.hpp"
#include "io/specctra/reading.hpp"

namespace tollway::io::specctra {
namespace {

using pcb::ItemKind;
using pcb::NetClass;

/// For a design with no rule at all. Any board house can make them.
constexpr geo::Coord unstatedWidth = 250 * geo::micrometre;
constexpr geo::Coord unstatedClearance = 200 * geo::micrometre;

/// Class 0 holds the structure's rules, and the file's own classes follow in the order of their names' table.
constexpr int firstNamedClass = 1;

/// The kinds of item that one half of a clearance's type stands for; none if it names no kind.
std::vector<ItemKind> kindsNamed(std::string_view name) {
  const std::string kind = lowercase(name);
  if (kind == "wire") return {ItemKind::track};
  if (kind == "via") return {ItemKind::via};
  if (kind == "pin") return {ItemKind::throughPad};
  if (kind == "smd") return {ItemKind::surfacePad};
  if (kind == "area") return {ItemKind::keepOut, ItemKind::edge};
  if (kind == "boundary" || kind == "pcb") return {ItemKind::edge};
  if (kind == "default") return {ItemKind::track, ItemKind::via};
  return {};
}

void setTyped(NetClass& rules, const pcb::TypedClearance& typed) {
  std::erase_if(rules.typedClearances, [&](const pcb::TypedClearance& old) {
    return old.sameNet == typed.sameNet &&
           std::minmax(old.first, old.second) == std::minmax(typed.first, typed.second);
  });
  rules.typedClearances.push_back(typed);
}

/// Applies a type such as `wire_via`, `smd-smd` or `via_via_same_net`. False if it is not of that form.
bool setTyped(NetClass& rules, std::string type, geo::Coord clearance) {
  constexpr std::string_view sameNetType = "_same_net";
  const bool sameNet = lowercase(type).ends_with(sameNetType);
  if (sameNet) type.resize(type.size() - sameNetType.size());
  const std::size_t divider = type.find_first_of("_-");
  const std::vector<ItemKind> firsts = kindsNamed(type.substr(0, divider));
  const std::vector<ItemKind> seconds =
      kindsNamed(divider == std::string::npos ? "default" : type.substr(divider + 1));
  for (const ItemKind first : firsts)
    for (const ItemKind second : seconds) setTyped(rules, {first, second, clearance, sameNet});
  return !firsts.empty() && !seconds.empty();
}

/// A general clearance replaces the typed ones between copper that it inherits.
void setGeneral(NetClass& rules, geo::Coord clearance) {
  rules.clearance = clearance;
  std::erase_if(rules.typedClearances, [](const pcb::TypedClearance& typed) {
    return !typed.sameNet && std::max(typed.first, typed.second) <= ItemKind::art;
  });
}

class RuleReader {
 public:
  explicit RuleReader(ReaderState& state) : state_(state), board_(state.board) {}

  void read(Sections structures, Sections networks) {
    board_.classes.push_back({.name = "default", .clearance = -1});
    for (const Section& network : networks) readViaRules(*network.form);
    for (const Section& structure : structures) readStructure(structure);
    fillUnstated();
    for (const auto& [network, units] : networks)
      for (const Sexpr& form : network->all("class")) readClass(form, units);
    for (const NamedClearance& named : namedClearances_) applyNamed(named);
    for (const auto& [network, units] : networks) {
      for (const Sexpr& form : network->all("class_class")) readBetweenClasses(form, units);
      for (const Sexpr& form : network->all("net")) readNetRules(form, units);
      for (const Sexpr& form : network->all("pair")) readPairGap(form, units);
    }
    if (!viasAllowed_)
      for (NetClass& rules : board_.classes) rules.vias.clear();
  }

 private:
  /// Freerouting types a clearance by the names of classes, which are not known until later.
  struct NamedClearance {
    const Sexpr* form;
    Atom type;
    geo::Coord clearance;
  };

  void readStructure(const Section& structure) {
    const Sexpr& form = *structure.form;
    NetClass& rules = board_.classes[0];
    applyRules(form, structure.units, rules);
    if (form.keyword == "structure")
      for (const Sexpr& list : form.all("via")) addVias(list, rules.vias);
    if (const Sexpr* control = form.find("control")) state_.skipOthers(*control, {"via_at_smd", "off_grid"});
    if (form.option("snap_angle") == "ninety_degree")
      state_.skip(*form.find("snap_angle"), "routing at 90 degrees only");
    if (const Sexpr* settings = form.find("autoroute_settings"))
      viasAllowed_ = settings->option("vias") != "off";
  }

  void fillUnstated() {
    NetClass& rules = board_.classes[0];
    if (rules.width == 0) rules.width = unstatedWidth;
    if (rules.clearance < 0) rules.clearance = unstatedClearance;
  }

  void addVias(const Sexpr& list, std::vector<pcb::ViaType>& into) {
    for (const Atom& name : list.atoms) {
      if (name.text.empty()) continue;
      const auto alias = viaAliases_.find(name.name());
      const pcb::ViaType type = alias == viaAliases_.end() ? state_.viaNamed(list, name) : alias->second;
      if (type.top < type.bottom && std::ranges::count(into, type) == 0) into.push_back(type);
    }
  }

  /// Freerouting's `(via NAME PADSTACK CLASS)` and `(via_rule NAME VIA ...)`.
  void readViaRules(const Sexpr& network) {
    for (const Sexpr& via : network.all("via"))
      viaAliases_[via.text(0, "a name")] = state_.viaNamed(via, via.atom(1, "a padstack"));
    for (const Sexpr& rule : network.all("via_rule")) {
      std::vector<pcb::ViaType>& vias = viaRules_[rule.text(0, "a name")] = {};
      Sexpr list = rule;
      list.atoms = rule.atoms.subspan(1);
      addVias(list, vias);
    }
  }

  /// The general clearance goes first, wherever it stands, so that it does not wipe out its own typed ones.
  void applyRules(const Sexpr& owner, const SpecctraUnits& units, NetClass& rules) {
    for (const Sexpr& rule : owner.all("rule")) {
      for (const Sexpr& width : rule.all("width"))
        if (width.number(0, "a width") > 0) rules.width = units.size(width, 0, "a width");
      for (const Sexpr& form : rule.all("clearance"))
        if (form.lists.empty() && form.number(0, "a clearance") >= 0)
          setGeneral(rules, units.size(form, 0, "a clearance"));
      state_.skipOthers(rule, {"width", "clearance"});
    }
    for (const Sexpr& rule : owner.all("rule"))
      for (const Sexpr& form : rule.all("clearance")) applyTypes(form, units, rules);
  }

  void applyTypes(const Sexpr& form, const SpecctraUnits& units, NetClass& rules) {
    if (form.number(0, "a clearance") < 0) return;  // -1 means "not specified"
    const geo::Coord clearance = units.size(form, 0, "a clearance");
    for (const Sexpr& types : form.all("type")) {
      for (const Atom& type : types.atoms)
        if (!setTyped(rules, type.name(), clearance)) namedClearances_.push_back({&form, type, clearance});
    }
  }

  void applyCircuit(const Sexpr& owner, NetClass& rules) {
    for (const Sexpr& circuit : owner.all("circuit")) {
      if (const Sexpr* list = circuit.find("use_via"); list != nullptr && !list->atoms.empty()) {
        rules.vias.clear();
        addVias(*list, rules.vias);
      }
      if (const Sexpr* list = circuit.find("use_layer")) {
        rules.layers = 0;
        for (const Atom& name : list->atoms) rules.layers |= pcb::layerBit(state_.layerNamed(*list, name));
      }
      state_.skipOthers(circuit, {"use_via", "use_layer"});
    }
  }

  void readClass(const Sexpr& form, const SpecctraUnits& units) {
    const std::string name = form.atoms.empty() ? "" : form.atoms[0].name();
    if (classNames_.add(name)) {
      board_.classes.push_back(NetClass(board_.classes[0]));
      board_.classes.back().name = name;
    }
    const int index = firstNamedClass + classNames_.findExactly(name).value_or(0);
    NetClass& rules = board_.classes[index];
    applyRules(form, units, rules);
    if (const Sexpr* choice = form.find("via_rule")) {
      const auto rule = viaRules_.find(choice->text(0, "a name"));
      if (rule != viaRules_.end()) rules.vias = rule->second;
    }
    applyCircuit(form, rules);
    const Sexpr* shared = form.find("clearance_class");
    clearanceClasses_[shared == nullptr ? name : shared->text(0, "a name")].push_back(index);
    for (std::size_t word = 1; word < form.atoms.size(); ++word)
      if (const std::optional<int> net = state_.nets.find(form.atoms[word].name()))
        board_.nets[*net].netClass = index;
    state_.skipOthers(form, {"rule", "circuit", "via_rule", "clearance_class", "pull_tight", "shove_fixed"});
  }

  std::vector<int> classesSharing(const std::string& clearanceClass) const {
    const auto found = clearanceClasses_.find(clearanceClass);
    std::vector<int> classes = found == clearanceClasses_.end() ? std::vector<int>{} : found->second;
    if (clearanceClass == "default") classes.push_back(0);
    return classes;
  }

  void applyNamed(const NamedClearance& named) {
    const std::string type = named.type.name();
    if (applyBetween(type, type, named.clearance)) return;
    for (std::size_t at = type.find_first_of("_-"); at != std::string::npos;
         at = type.find_first_of("_-", at + 1))
      if (applyBetween(type.substr(0, at), type.substr(at + 1), named.clearance)) return;
    if (!isKeptAnyway(lowercase(type), named.clearance))
      state_.skip(*named.form, "the clearance of type " + inQuotes(type));
  }

  /// Freerouting saves a clearance for classes that no net is in, and a gap before a track's first bend that
  /// lies within the track's own round end.
  bool isKeptAnyway(std::string_view type, geo::Coord clearance) const {
    const bool toTurn = type.ends_with("_to_turn_gap");
    // The other gaps hold within a net too, or between layers.
    if (!toTurn && (type.ends_with("_gap") || type.ends_with("_same_net"))) return clearance == 0;
    return std::ranges::all_of(board_.classes, [&](const NetClass& rules) {
      return clearance <= (toTurn ? rules.width / 2 + geo::micrometre : rules.clearance);
    });
  }

  /// Each name is a clearance class, or one of them is a kind of item. False if that is not so.
  bool applyBetween(const std::string& first, const std::string& second, geo::Coord clearance) {
    const std::vector<int> firsts = classesSharing(first);
    const std::vector<int> seconds = classesSharing(second);
    if (firsts.empty() || seconds.empty()) {
      const std::string& kind = firsts.empty() ? first : second;
      bool applied = false;
      for (const int index : firsts.empty() ? seconds : firsts)
        applied = setTyped(board_.classes[index], kind, clearance);
      return applied;
    }
    for (const int index : firsts) {
      if (first == second) {
        board_.classes[index].clearance = clearance;
        continue;
      }
      for (const int other : seconds) board_.classClearances.push_back({index, other, clearance});
    }
    return true;
  }

  void readBetweenClasses(const Sexpr& form, const SpecctraUnits& units) {
    std::vector<int> classes;
    for (const Sexpr& list : form.all("classes")) {
      for (const Atom& name : list.atoms) {
        const std::optional<int> index = classNames_.find(name.name());
        if (!index) list.fail(name, "there is no class " + inQuotes(name.text));
        classes.push_back(firstNamedClass + *index);
      }
    }
    NetClass rules{.clearance = -1};
    applyRules(form, units, rules);
    if (!rules.typedClearances.empty()) state_.skip(form, "a typed clearance in 'class_class'");
    for (std::size_t second = 1; second < classes.size() && rules.clearance >= 0; ++second)
      for (std::size_t first = 0; first < second; ++first)
        board_.classClearances.push_back({classes[first], classes[second], rules.clearance});
    state_.skipOthers(form, {"classes", "rule"});
  }

  /// Gives the net a class to itself, which starts as a copy of the one that it was in.
  NetClass& ownClass(pcb::BoardNetId net) {
    const int old = board_.nets[net].netClass;
    const int own = board_.nets[net].netClass = static_cast<int>(board_.classes.size());
    for (pcb::ClassClearance between : std::vector(board_.classClearances)) {
      if (between.second == old) std::swap(between.first, between.second);
      if (between.first == old) board_.classClearances.push_back({own, between.second, between.clearance});
    }
    return board_.classes.emplace_back(NetClass(board_.classes[old]));
  }

  void readNetRules(const Sexpr& form, const SpecctraUnits& units) {
    const std::optional<int> net = state_.nets.find(form.text(0, "a net's name"));
    if (!net || (form.find("rule") == nullptr && form.find("circuit") == nullptr)) return;
    NetClass& rules = ownClass(*net);
    const std::size_t named = namedClearances_.size();
    applyRules(form, units, rules);
    applyCircuit(form, rules);
    if (namedClearances_.size() > named) state_.skip(form, "a net's clearance of an unknown type");
  }

  void readPairGap(const Sexpr& pair, const SpecctraUnits& units) {
    for (const Sexpr& form : pair.all("nets")) {
      const Sexpr* gap = form.find("gap");
      if (gap == nullptr || gap->number(0, "a gap") < 0) continue;
      for (const Atom& name : form.atoms)
        if (const auto net = state_.nets.find(name.name()))
          ownClass(*net).pairGap = units.size(*gap, 0, "a gap");
    }
  }

  ReaderState& state_;
  pcb::Board& board_;
  NameTable classNames_;
  std::map<std::string, std::vector<int>> clearanceClasses_;
  std::map<std::string, pcb::ViaType> viaAliases_;
  std::map<std::string, std::vector<pcb::ViaType>> viaRules_;
  std::vector<NamedClearance> namedClearances_;
  bool viasAllowed_ = true;
};

}  // namespace

void readRules(ReaderState& state, Sections structures, Sections networks) {
  RuleReader(state).read(structures, networks);
}

}  // namespace tollway::io::specctra
