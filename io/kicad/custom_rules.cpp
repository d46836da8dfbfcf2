#include "io/kicad/custom_rules.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/kicad/conditions.hpp"

namespace tollway::io::kicad {
namespace {

using pcb::ConstraintKind;

const std::map<std::string, ConstraintKind>& rangeConstraints() {
  static const std::map<std::string, ConstraintKind> kinds{
      {"clearance", ConstraintKind::clearance},
      {"creepage", ConstraintKind::creepage},
      {"physical_clearance", ConstraintKind::physicalClearance},
      {"mechanical_clearance", ConstraintKind::physicalClearance},
      {"physical_hole_clearance", ConstraintKind::physicalHoleClearance},
      {"mechanical_hole_clearance", ConstraintKind::physicalHoleClearance},
      {"hole_clearance", ConstraintKind::holeClearance},
      {"hole_to_hole", ConstraintKind::holeToHole},
      {"edge_clearance", ConstraintKind::edgeClearance},
      {"track_width", ConstraintKind::trackWidth},
      {"track_angle", ConstraintKind::trackAngle},
      {"track_segment_length", ConstraintKind::segmentLength},
      {"connection_width", ConstraintKind::connectionWidth},
      {"via_count", ConstraintKind::viaCount},
      {"via_diameter", ConstraintKind::viaDiameter},
      {"hole_size", ConstraintKind::holeSize},
      {"hole", ConstraintKind::holeSize},
      {"annular_width", ConstraintKind::annularWidth},
      {"diff_pair_gap", ConstraintKind::pairGap},
      {"diff_pair_uncoupled", ConstraintKind::pairUncoupled},
      {"length", ConstraintKind::length},
      {"skew", ConstraintKind::skew},
      {"thermal_relief_gap", ConstraintKind::thermalGap},
      {"thermal_spoke_width", ConstraintKind::spokeWidth},
  };
  return kinds;
}

/// No track, via or pour of ours can break these.
bool isBeyondRouting(const std::string& type) {
  static const std::set<std::string> types{"silk_clearance",
                                           "courtyard_clearance",
                                           "text_height",
                                           "text_thickness",
                                           "solder_paste_abs_margin",
                                           "solder_paste_rel_margin",
                                           "solder_mask_sliver",
                                           "bridged_mask",
                                           "via_dangling"};
  return types.contains(type);
}

std::vector<ConstraintKind> disallowedBy(const std::string& item) {
  if (item == "track") return {ConstraintKind::disallowTrack};
  if (item == "zone") return {ConstraintKind::disallowZone};
  if (item == "hole") return {ConstraintKind::disallowHole};
  if (item == "through_via") return {ConstraintKind::disallowThroughVia};
  if (item == "micro_via") return {ConstraintKind::disallowMicroVia};
  if (item == "buried_via" || item == "blind_via") return {ConstraintKind::disallowBlindVia};
  if (item == "via")
    return {ConstraintKind::disallowThroughVia, ConstraintKind::disallowBlindVia,
            ConstraintKind::disallowMicroVia};
  if (item == "pad" || item == "text" || item == "graphic" || item == "footprint") return {};
  throw Error(inQuotes(item) + " is no kind of item");
}

/// Whether the pattern names a layer that KiCad has, on this board or not.
bool namesKicadLayer(const std::string& pattern) {
  std::vector<std::string> names{"Edge.Cuts", "Margin", "Dwgs.User", "Cmts.User", "Eco1.User", "Eco2.User"};
  for (const std::string side : {"F.", "B."})
    for (const char* name : {"Cu", "Adhes", "Paste", "SilkS", "Mask", "CrtYd", "Fab"})
      names.push_back(side + name);
  for (int i = 1; i <= pcb::maxCopperLayers - 2; ++i) names.push_back(fmt::format("In{}.Cu", i));
  return pattern.starts_with("User.") ||
         std::ranges::any_of(names, [&](const std::string& name) { return matchesPattern(pattern, name); });
}

class CustomRuleReader {
 public:
  CustomRuleReader(const Source& source, const Sexpr& root, const BoardNames& names,
                   const Variables& variables, BoardFile& file)
      : source_(source),
        root_(root),
        names_(names),
        variables_(variables),
        board_(file.board),
        newer_(file.version > version9) {}

  void read() {
    const KicadTree tree(source_, '#');
    for (const Sexpr& form : tree.roots) {
      if (form.keyword == "version") continue;
      if (form.keyword != "rule") form.fail("is not a rule");
      if (&form == &tree.roots.front()) refusedByKicad(form, "the file does not start with (version 1)");
      readRule(form);
    }
  }

 private:
  void notHonoured(const Sexpr& form, const std::string& sentence) {
    board_.unhonoured.push_back(
        fmt::format("{}:{}: {}", source_.path.filename().string(), form.line(), sentence));
  }

  void refusedByKicad(const Sexpr& form, const std::string& cause) {
    notHonoured(form, "KiCad will refuse the whole rule file, because " + cause + ".");
  }

  /// From KiCad 10 on, ${NAME} stands for one of the project's text variables.
  std::string expanded(std::string text) const {
    for (std::size_t at = text.find("${"); newer_ && at != std::string::npos; at = text.find("${", at)) {
      const std::size_t end = text.find('}', at);
      if (end == std::string::npos) break;
      const auto found = variables_.find(text.substr(at + 2, end - at - 2));
      if (found != variables_.end()) text.replace(at, end + 1 - at, found->second);
      at = found == variables_.end() ? end : at + found->second.size();
    }
    return text;
  }

  void readRule(const Sexpr& form) {
    pcb::CustomRule rule{form.text()};
    std::set<std::string> types;
    for (const Sexpr& clause : form.lists) {
      if (clause.keyword == "constraint") {
        const std::string type = lowercase(clause.text());
        if (!types.insert(type).second)
          refusedByKicad(clause, fmt::format("rule {} has {} twice", inQuotes(rule.name), inQuotes(type)));
        try {
          addConstraint(clause, type, rule);
        } catch (const Error& cause) {
          notHonoured(clause, fmt::format("the {} constraint of rule {} is not honoured: {}.",
                                          printable(type), inQuotes(rule.name), cause.what()));
        }
      } else if (clause.keyword == "severity") {
        rule.severity = severityIn(clause);
      } else if (clause.keyword == "layer") {
        readLayers(clause, rule);
      } else if (clause.keyword != "condition") {
        refusedByKicad(clause, inQuotes(clause.keyword) + " is no part of a rule");
      }
    }
    if (rule.constraints.empty() || (rule.layers == 0 && rule.otherLayers.empty())) return;
    try {
      if (const auto conditions = form.all("condition"); !conditions.empty())
        rule.condition = conditionIn(conditions.back(), 0);
      board_.customRules.push_back(std::move(rule));
    } catch (const Error& cause) {
      notHonoured(form, fmt::format("rule {} is not honoured, as its condition is malformed: {}.",
                                    inQuotes(rule.name), cause.what()));
    }
  }

  pcb::Condition conditionIn(const Sexpr& form, std::size_t position) {
    ParsedExpression parsed = parseExpression(expanded(form.text(position)));
    if (!parsed.unknownNames.empty()) {
      board_.warnings.push_back(
          form.warning("uses " + inQuotes(parsed.unknownNames.front()) +
                       ", which is unknown to Tollway, so the strictest reading holds."));
    }
    return std::move(parsed.tree);
  }

  pcb::Severity severityIn(const Sexpr& form) {
    const std::string word = lowercase(form.text());
    if (word == "ignore") return pcb::Severity::ignore;
    if (word == "warning" || word == "exclusion") return pcb::Severity::warning;
    if (word != "error") refusedByKicad(form, inQuotes(word) + " is no severity");
    return pcb::Severity::error;
  }

  void readLayers(const Sexpr& form, pcb::CustomRule& rule) {
    const std::string name = expanded(form.text());
    if (sameIgnoringCase(name, "outer") || sameIgnoringCase(name, "inner")) {
      rule.layers = names_.copper(sameIgnoringCase(name, "outer") ? "F&B.Cu" : "*In.Cu");
      return;
    }
    rule.layers = names_.copper(name);
    for (const Sexpr& entry : root_["layers"].lists) {
      const std::string layer = entry.text(0);
      if (!matchesPattern(name, layer) && (entry.atoms.size() <= 2 || !matchesPattern(name, entry.text(2))))
        continue;
      rule.layers |= names_.copper(layer);
      if (names_.copper(layer) == 0) rule.otherLayers.push_back(layer);
    }
    if (rule.layers != 0 || !rule.otherLayers.empty()) return;
    if (!namesKicadLayer(name))
      refusedByKicad(form, "there is no layer " + inQuotes(name));
    else if (looksLikeCopper(name))
      board_.warnings.push_back(
          form.warning("is for " + inQuotes(name) + ", which is not one of the board's copper layers."));
  }

  /// A repeat is left out, once `readRule` has named it.
  void addConstraint(const Sexpr& form, const std::string& type, pcb::CustomRule& rule) {
    const auto add = [&](pcb::Constraint constraint) {
      if (std::ranges::count(rule.constraints, constraint.kind, &pcb::Constraint::kind) == 0)
        rule.constraints.push_back(std::move(constraint));
    };
    if (type == "disallow") {
      for (const Atom& item : form.atoms.subspan(1))
        for (const ConstraintKind kind : disallowedBy(lowercase(item.text))) add({kind});
    } else if (type == "assertion") {
      add({.kind = ConstraintKind::assertion, .assertion = conditionIn(form, 1)});
    } else if (type == "zone_connection") {
      add({.kind = ConstraintKind::zoneConnection, .connection = connectionNamed(lowercase(form.text(1)))});
    } else if (type == "min_resolved_spokes") {
      add({ConstraintKind::minSpokes, geo::nearest(std::clamp(form.number(1), 0.0, 99.0))});
    } else if (const auto known = rangeConstraints().find(type); known != rangeConstraints().end()) {
      add(rangeIn(form, known->second));
    } else if (!isBeyondRouting(type)) {
      throw Error("Tollway does not know this kind");
    }
  }

  static pcb::ZoneConnection connectionNamed(const std::string& word) {
    if (word == "solid") return pcb::ZoneConnection::solid;
    if (word == "thermal_reliefs") return pcb::ZoneConnection::thermal;
    if (word != "none") throw Error(unknownName("connection", word, {"solid", "thermal_reliefs", "none"}));
    return pcb::ZoneConnection::none;
  }

  pcb::Constraint rangeIn(const Sexpr& form, ConstraintKind kind) {
    pcb::Constraint constraint{kind};
    if (form.atoms.size() > 1)
      throw Error(inQuotes(form.text(1)) + " must be in (min ...), (opt ...) or (max ...)");
    const bool counted = kind == ConstraintKind::viaCount || kind == ConstraintKind::trackAngle;
    for (const Sexpr& bound : form.lists)
      if (bound.keyword == "min")
        constraint.min = boundIn(bound, counted);
      else if (bound.keyword == "opt")
        constraint.preferred = boundIn(bound, counted);
      else if (bound.keyword == "max")
        constraint.max = boundIn(bound, counted);
      else if (bound.keyword == "within_diff_pairs")
        constraint.withinPairs = true;
      else
        refusedByKicad(bound, inQuotes(bound.keyword) + " is no part of a constraint");
    return constraint;
  }

  /// Brackets in a value make lists of its parts, so its text is taken from the file.
  std::string spellingOf(const Sexpr& bound) const {
    if (bound.lists.empty() && bound.atoms.size() == 1) return bound.text();
    const std::size_t from = source_.text.find_first_of(" \t\r\n(", bound.begin + 1);
    return from < bound.end ? std::string(source_.text.substr(from, bound.end - 1 - from)) : "";
  }

  geo::Coord boundIn(const Sexpr& bound, bool counted) {
    const std::string text = expanded(spellingOf(bound));
    const std::string quoted = inQuotes(text.substr(std::min(text.find_first_not_of(' '), text.size())));
    const ParsedExpression parsed = parseExpression(text);
    const auto uses = [&](const char* unit) { return std::ranges::count(parsed.units, unit) > 0; };
    const double value = constantValue(parsed.tree);
    if (uses("ps") || uses("fs")) throw Error(quoted + " is a delay, and Tollway measures only lengths");
    if (parsed.numbers == 0 || !(std::abs(value) <= geo::real(geo::maxCoord)))
      throw Error(quoted + " is not a value within the board's range");
    if (!counted && parsed.units.empty() && parsed.numbers == 1) {
      if (value != 0) throw Error(quoted + " has no unit");
      refusedByKicad(bound, quoted + " has no unit");
    } else if (!newer_ && (bound.atoms.size() > 1 || !bound.lists.empty())) {
      refusedByKicad(bound, quoted + " is not one word");
    } else if (!newer_ && (uses("um") || uses("th") || (counted && !parsed.units.empty()))) {
      refusedByKicad(bound, "the unit of " + quoted + " is not one that it takes there");
    }
    return geo::nearest(value);
  }

  const Source& source_;
  const Sexpr& root_;
  const BoardNames& names_;
  const Variables& variables_;
  pcb::Board& board_;
  bool newer_;  // than KiCad 9
};

}  // namespace

void readCustomRules(const Source& source, const Sexpr& root, const BoardNames& names,
                     const Variables& variables, BoardFile& file) {
  CustomRuleReader(source, root, names, variables, file).read();
}

}  // namespace tollway::io::kicad
