#include "engine/board/rules/rule_book.hpp"

#include "engine/base/vectors.hpp"

namespace tollway::pcb {
namespace {

bool isDisallow(ConstraintKind kind) {
  return kind >= ConstraintKind::disallowTrack && kind <= ConstraintKind::disallowHole;
}

bool isOnWholeNet(ConstraintKind kind) {
  return kind >= ConstraintKind::pairUncoupled && kind <= ConstraintKind::viaCount;
}

/// KiCad tests these once for all layers, so that a rule's (layer ...) does not narrow them. Its zone filler
/// does ask about edges layer by layer.
bool spansLayers(ConstraintKind kind, const RuleQuery& query) {
  if (kind == ConstraintKind::edgeClearance) {
    return query.first->kind != ItemKind::zone &&
           (query.second == nullptr || query.second->kind != ItemKind::zone);
  }
  return kind == ConstraintKind::holeToHole || kind == ConstraintKind::holeSize ||
         kind == ConstraintKind::viaDiameter || kind == ConstraintKind::annularWidth || isDisallow(kind);
}

}  // namespace

RuleBook::RuleBook(const Board& board)
    : board_(board), conditions_(board), areasOfKeepOut_(board.keepOuts.size()) {
  for (int rule = 0; rule < std::ssize(board.customRules); ++rule) {
    const int condition = conditions_.add(board.customRules[rule].condition);
    for (const Constraint& constraint : board.customRules[rule].constraints) {
      const int assertion =
          constraint.kind == ConstraintKind::assertion ? conditions_.add(constraint.assertion) : none;
      entries_[static_cast<int>(constraint.kind)].push_back({rule, condition, assertion, &constraint});
    }
  }
  conditions_.finish();
  for (std::vector<RuleEntry>& entries : entries_) std::ranges::reverse(entries);
  for (const PlaceTest& test : conditions_.placeTests()) {
    if (std::ssize(areas_) == maxAreaTests) break;
    for (const int keepOut : test.keepOuts())
      if (!test.area().enclosing) areasOfKeepOut_[keepOut] |= std::uint64_t{1} << areas_.size();
    areas_.push_back(test.area());
  }
}

bool RuleBook::isForLayer(const CustomRule& rule, ConstraintKind kind, const RuleQuery& query) const {
  if (rule.layers == everyLayer) return true;
  if (query.marking != nullptr) return std::ranges::count(rule.otherLayers, query.marking->layer) > 0;
  if (isDisallow(kind)) return (rule.layers & query.first->layers) != 0;
  if (query.layer != noLayer) return hasLayer(rule.layers, query.layer);
  return (rule.layers & board_.allLayers()) != 0 || !rule.otherLayers.empty();
}

MergedConstraint RuleBook::merged(ConstraintKind kind, RuleQuery query) const {
  if (spansLayers(kind, query)) query.layer = noLayer;
  query.holeOnly = kind == ConstraintKind::disallowHole;
  query.ofPair =
      kind == ConstraintKind::pairGap || kind == ConstraintKind::length || kind == ConstraintKind::skew;
  MergedConstraint result{.severity = Severity::ignore};
  bool sureMax = false;
  for (const RuleEntry& entry : entries_[static_cast<int>(kind)]) {
    const CustomRule& rule = board_.customRules[entry.rule];
    const Truth truth = isForLayer(rule, kind, query) ? conditions_.holds(entry.condition, query) : Truth::no;
    const bool sure = truth == Truth::yes;
    if (truth == Truth::no || (!sure && result.rule == none && rule.severity == Severity::ignore)) continue;
    const Constraint& stated = *entry.constraint;
    if (result.rule == none) result.rule = entry.rule;
    if (!result.sure) {
      result.severity = std::max(result.severity, rule.severity);
      // The strictest connection is the one that we can rely on least.
      if (stated.connection)
        result.connection = std::min(*stated.connection, result.connection.value_or(*stated.connection));
      result.sure = sure;
    }
    if (stated.min && !result.sureMin) {
      result.min = std::max(*stated.min, result.min.value_or(*stated.min));
      result.sureMin = sure;
    }
    if (stated.max && !sureMax) {
      result.max = std::min(*stated.max, result.max.value_or(*stated.max));
      sureMax = sure;
    }
    if (sure && !result.preferred) result.preferred = stated.preferred;
    if (result.sureMin && kind <= ConstraintKind::creepage) break;  // a gap has no other field
  }
  if (!result.sure && (result.rule == none || !isDisallow(kind)))
    result.severity = std::max(result.severity, Severity::byKind);
  return result;
}

std::vector<int> RuleBook::brokenAssertions(const Item& item) const {
  const RuleQuery query{&item, nullptr, firstLayer(item.layers)};
  const Truth enough = item.shape.core.empty() ? Truth::yes : Truth::maybe;
  std::vector<int> broken;
  for (const RuleEntry& entry : entries_[static_cast<int>(ConstraintKind::assertion)]) {
    if (board_.customRules[entry.rule].severity == Severity::ignore) continue;
    if (conditions_.holds(entry.condition, query) < enough) continue;
    const Truth kept = conditions_.holds(entry.assertion, query);
    if (kept == Truth::no || (kept == Truth::maybe && enough == Truth::maybe)) broken.push_back(entry.rule);
  }
  return broken;
}

std::vector<Coord> RuleBook::signatureOf(BoardNetId net) const {
  std::vector<Coord> signature;
  for (const std::vector<RuleEntry>& entries : entries_) {
    for (const RuleEntry& entry : entries) {
      if (isOnWholeNet(entry.constraint->kind)) continue;
      for (const int condition : {entry.condition, entry.assertion})
        if (condition != none) append(signature, conditions_.signatureOf(condition, net));
    }
  }
  return signature;
}

}  // namespace tollway::pcb
