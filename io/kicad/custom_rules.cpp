#include <fmt/core.h>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/kicad/project.hpp"

namespace tollway::io::kicad {
namespace {

using pcb::ConstraintKind;

const std::map<std::string, ConstraintKind>& sizeConstraints() {
  static const std::map<std::string, ConstraintKind> kinds{
      {"clearance", ConstraintKind::clearance},
      {"hole_clearance", ConstraintKind::holeClearance},
      {"hole_to_hole", ConstraintKind::holeToHole},
      {"edge_clearance", ConstraintKind::edgeClearance},
      {"track_width", ConstraintKind::trackWidth},
      {"via_diameter", ConstraintKind::viaDiameter},
      {"hole_size", ConstraintKind::holeSize},
      {"hole", ConstraintKind::holeSize},
      {"annular_width", ConstraintKind::annularWidth},
      {"diff_pair_gap", ConstraintKind::pairGap},
      {"diff_pair_uncoupled", ConstraintKind::pairUncoupled},
      {"length", ConstraintKind::length},
      {"skew", ConstraintKind::skew},
  };
  return kinds;
}

/// What else can be disallowed, such as text or footprints, routing never adds.
std::vector<ConstraintKind> disallowedBy(const std::string& item) {
  if (item == "track") return {ConstraintKind::disallowTrack};
  if (item == "zone") return {ConstraintKind::disallowZone};
  if (item == "through_via") return {ConstraintKind::disallowThroughVia};
  if (item == "micro_via") return {ConstraintKind::disallowMicroVia};
  if (item == "buried_via" || item == "blind_via") return {ConstraintKind::disallowBlindVia};
  if (item == "via" || item == "hole")
    return {ConstraintKind::disallowThroughVia, ConstraintKind::disallowBlindVia,
            ConstraintKind::disallowMicroVia};
  return {};
}

std::optional<geo::Coord> boundOf(const Sexpr& constraint, std::string_view which) {
  const Sexpr* bound = constraint.find(which);
  if (!bound) return std::nullopt;
  std::string text;
  for (const Atom& value : bound->atoms) text += lowercase(value.text);
  for (const auto& [unit, nanometres] :
       {std::pair{"mm", 1e6}, {"mil", 25'400.0}, {"th", 25'400.0}, {"in", 25.4e6}, {"um", 1e3}}) {
    double value = 0;
    if (text.ends_with(unit) && parseNumber(text.substr(0, text.rfind(unit)), value) &&
        std::abs(value * nanometres) <= geo::real(geo::maxCoord))
      return geo::nearest(value * nanometres);
  }
  if (text == "0") return 0;
  if (text.find(',') != std::string::npos)
    throw Error(inQuotes(text) +
                " has a comma, which could mark decimals or thousands; write decimals with a point");
  throw Error(inQuotes(text) + " is not a plain length with a unit");
}

void addConstraint(const Sexpr& form, const std::string& type, pcb::CustomRule& rule) {
  if (type == "disallow") {
    for (const Atom& item : form.atoms)
      for (const ConstraintKind kind : disallowedBy(lowercase(item.text))) rule.constraints.push_back({kind});
    return;
  }
  const auto known = sizeConstraints().find(type);
  if (known == sizeConstraints().end()) throw Error("Tollway does not know this kind");
  rule.constraints.push_back({known->second, boundOf(form, "min"), boundOf(form, "opt"), boundOf(form, "max"),
                              hasFlag(form, "within_diff_pairs")});
  const auto first = std::ranges::find(rule.constraints, known->second, &pcb::Constraint::kind);
  if (first + 1 == rule.constraints.end()) return;
  const pcb::Constraint repeat = rule.constraints.back();
  rule.constraints.pop_back();
  if (repeat.min != first->min || repeat.preferred != first->preferred || repeat.max != first->max)
    throw Error("the rule gives it twice with different values, and only the first is used");
}

pcb::LayerMask layersOfRule(const Sexpr& rule, const BoardNames& names, const pcb::Board& board) {
  const std::string name = textOr(rule, "layer", "*.Cu");
  if (sameIgnoringCase(name, "outer")) return names.copper("F&B.Cu");
  if (sameIgnoringCase(name, "inner")) return names.copper("*In.Cu");
  const int layer = pcb::findLayer(board, name);
  return layer == pcb::none ? names.copper(name) : pcb::layerBit(layer);
}

}  // namespace

void readCustomRules(const Source& source, const BoardNames& names, pcb::Board& board) {
  const KicadTree tree(source, '#');
  for (const Sexpr& form : tree.roots) {
    if (form.keyword == "version") continue;
    if (form.keyword != "rule") form.fail("is not a rule");
    pcb::CustomRule rule{form.text(), layersOfRule(form, names, board)};
    if (const std::string layer = textOr(form, "layer", ""); rule.layers == 0 && looksLikeCopper(layer)) {
      board.warnings.push_back(
          form.warning("is for " + inQuotes(layer) + ", which is not one of the board's copper layers."));
    }
    rule.ignored = lowercase(textOr(form, "severity", "")) == "ignore";
    const auto warn = [&](const std::string& part, const Error& cause) {
      board.unhonoured.push_back(fmt::format("{}:{}: {}rule {} is not honoured: {}.",
                                             source.path.filename().string(), form.line(), part,
                                             inQuotes(rule.name), cause.what()));
    };
    const std::string condition = textOr(form, "condition", "");
    try {
      rule.condition = parseCondition(condition, board);
    } catch (const Error& cause) {
      warn("", cause);
      continue;
    }
    for (const Sexpr& constraint : form.all("constraint")) {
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
