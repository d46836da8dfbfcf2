#pragma once

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// A test on the place of an item that could be anywhere comes out as `maybe`.
enum class Truth : std::uint8_t { no, maybe, yes };

/// What a custom rule is asked about.
struct RuleQuery {
  const Item* first = nullptr;
  const Item* second = nullptr;  ///< null for a constraint on one item
  LayerMask layers = everyLayer;
  int assumedArea = none;  ///< an item with no place is taken to be in this area and no other
};

Truth evaluate(const Rules& rules, const Condition& condition, const RuleQuery& query);
/// Tries two items in both orders, as KiCad does.
Truth applies(const Rules& rules, const CustomRule& rule, const RuleQuery& query);

/// Calls `use(constraint, rule, truth)` for each constraint of this kind that may decide,
/// the last rule first. Returns true if one surely decides, so that no default applies.
template <typename Use>
bool forEachDeciding(const Rules& rules, ConstraintKind kind, const RuleQuery& query, Use use) {
  const std::vector<CustomRule>& all = rules.board().customRules;
  for (int rule = static_cast<int>(all.size()) - 1; rule >= 0; --rule) {
    const auto found = std::ranges::find(all[rule].constraints, kind, &Constraint::kind);
    const Truth truth = found == all[rule].constraints.end() ? Truth::no : applies(rules, all[rule], query);
    if (truth != Truth::no && !all[rule].ignored) use(*found, rule, truth);
    if (truth == Truth::yes) return true;
  }
  return false;
}

}  // namespace tollway::pcb
