#pragma once

#include <array>

#include "engine/board/rules/conditions.hpp"

namespace tollway::pcb {

/// A board's custom rules, compiled and sorted by what they constrain.
class RuleBook {
 public:
  explicit RuleBook(const Board& board);

  const Conditions& conditions() const { return conditions_; }
  const std::vector<RuleArea>& areas() const { return areas_; }
  /// The tests of place that hold for whatever overlaps this keep-out.
  std::uint64_t areasOfKeepOut(int keepOut) const { return areasOfKeepOut_[keepOut]; }

  /// Each field comes from the last rule that applies and has it. A rule that only may apply can tighten a
  /// field, and never loosens one.
  MergedConstraint merged(ConstraintKind kind, RuleQuery query) const;
  /// The rules whose assertion a track or via breaks. Unless it is placed, it must break them surely.
  std::vector<int> brokenAssertions(const Item& item) const;
  /// Equal for two nets only if no rule tells them apart, but for those on a whole net's length or vias.
  std::vector<Coord> signatureOf(BoardNetId net) const;

 private:
  struct RuleEntry {
    int rule = none;
    int condition = none;
    int assertion = none;
    const Constraint* constraint = nullptr;
  };

  bool isForLayer(const CustomRule& rule, ConstraintKind kind, const RuleQuery& query) const;

  const Board& board_;
  Conditions conditions_;
  std::array<std::vector<RuleEntry>, constraintKindCount> entries_;  // the last rule first
  std::vector<RuleArea> areas_;
  std::vector<std::uint64_t> areasOfKeepOut_;
};

}  // namespace tollway::pcb
