#include <fmt/core.h>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/kicad/project.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io::kicad {
namespace {

using Kind = pcb::ConstraintKind;

const std::map<std::string, Kind>& sizeConstraints() {
  static const std::map<std::string, Kind> kinds{
      {"clearance", Kind::clearance},
      {"hole_clearance", Kind::holeClearance},
      {"hole_to_hole", Kind::holeToHole},
      {"edge_clearance", Kind::edgeClearance},
      {"track_width", Kind::trackWidth},
      {"via_diameter", Kind::viaDiameter},
      {"hole_size", Kind::holeSize},
      {"hole", Kind::holeSize},
      {"annular_width", Kind::annularWidth},
      {"diff_pair_gap", Kind::pairGap},
      {"diff_pair_uncoupled", Kind::pairUncoupled},
      {"length", Kind::length},
      {"skew", Kind::skew},
  };
  return kinds;
}

/// What else can be disallowed, such as text or footprints, routing never adds.
std::vector<Kind> disallowedBy(const std::string& item) {
  if (item == "track") return {Kind::disallowTrack};
  if (item == "zone") return {Kind::disallowZone};
  if (item == "through_via") return {Kind::disallowThroughVia};
  if (item == "micro_via") return {Kind::disallowMicroVia};
  if (item == "buried_via" || item == "blind_via") return {Kind::disallowBlindVia};
  if (item == "via" || item == "hole")
    return {Kind::disallowThroughVia, Kind::disallowBlindVia, Kind::disallowMicroVia};
  return {};
}

std::optional<geo::Coord> boundOf(const Form& constraint, std::string_view which) {
  const std::optional<Form> bound = constraint.find(which);
  if (!bound) return std::nullopt;
  std::string text;
  for (const std::string_view value : bound->values()) text += lowercase(value);
  for (const auto& [unit, nanometres] :
       {std::pair{"mm", 1e6}, {"mil", 25'400.0}, {"th", 25'400.0}, {"in", 25.4e6}, {"um", 1e3}}) {
    double value = 0;
    if (text.ends_with(unit) && parseNumber(text.substr(0, text.rfind(unit)), value) &&
        std::abs(value * nanometres) <= geo::real(geo::maxCoord)) {
      return geo::nearest(value * nanometres);
    }
  }
  if (text == "0") return 0;
  if (text.find(',') != std::string::npos)
    throw Error(inQuotes(text) +
                " has a comma, which could mark decimals or thousands; write decimals with a point");
  throw Error(inQuotes(text) + " is not a plain length with a unit");
}

void addConstraint(const Form& form, const std::string& type, pcb::CustomRule& rule) {
  if (type == "disallow") {
    for (const std::string_view item : form.values()) {
      for (const Kind kind : disallowedBy(lowercase(item))) rule.constraints.push_back({kind});
    }
    return;
  }
  const auto known = sizeConstraints().find(type);
  if (known == sizeConstraints().end()) throw Error("Tollway does not know this kind");
  rule.constraints.push_back({known->second, boundOf(form, "min"), boundOf(form, "opt"), boundOf(form, "max"),
                              form.flag("within_diff_pairs")});
  const auto first = std::ranges::find(rule.constraints, known->second, &pcb::Constraint::kind);
  if (first + 1 == rule.constraints.end()) return;
  const pcb::Constraint repeat = rule.constraints.back();
  rule.constraints.pop_back();
  if (repeat.min != first->min || repeat.preferred != first->preferred || repeat.max != first->max)
    throw Error("the rule gives it twice with different values, and only the first is used");
}

pcb::LayerMask layersOfRule(const Form& rule, const Names& names, const pcb::Board& board) {
  const std::string name = rule.textOr("layer", "*.Cu");
  if (sameIgnoringCase(name, "outer")) return names.copper("F&B.Cu");
  if (sameIgnoringCase(name, "inner")) return names.copper("*In.Cu");
  const int layer = pcb::findLayer(board, name);
  return layer == pcb::none ? names.copper(name) : pcb::layerBit(layer);
}

}  // namespace

void readCustomRules(const Source& source, const Names& names, pcb::Board& board) {
  const Tree tree(source, true);
  for (const Form& form : tree.top().forms()) {
    if (form.is("version")) continue;
    if (!form.is("rule")) form.fail("is not a rule");
    pcb::CustomRule rule{form.text(), layersOfRule(form, names, board)};
    if (const std::string layer = form.textOr("layer", ""); rule.layers == 0 && looksLikeCopper(layer)) {
      board.warnings.push_back(
          form.warning("is for " + inQuotes(layer) + ", which is not one of the board's copper layers."));
    }
    rule.ignored = lowercase(form.textOr("severity", "")) == "ignore";
    const auto warn = [&](const std::string& part, const Error& cause) {
      board.unhonoured.push_back(fmt::format("{}:{}: {}rule {} is not honoured: {}.",
                                             source.path.filename().string(), source.lineAt(form.begin()),
                                             part, inQuotes(rule.name), cause.what()));
    };
    const std::string condition = form.textOr("condition", "");
    try {
      rule.condition = parseCondition(condition, board);
    } catch (const Error& cause) {
      warn("", cause);
      continue;
    }
    for (const Form& constraint : form.forms("constraint")) {
      const std::string type = lowercase(constraint.text());
      try {
        addConstraint(constraint, type, rule);
      } catch (const Error& cause) {
        warn(fmt::format("the {} constraint of ", printable(type)), cause);
      }
    }
    if (!rule.constraints.empty()) board.customRules.push_back(std::move(rule));
  }
}

}  // namespace tollway::io::kicad
