#pragma once

#include <array>
#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Two areas, and the mask of what lies in both.
struct AreaOverlap {
  std::array<int, 2> areas;
  std::uint64_t mask = 0;
};

/// How the custom rules that name areas bear on one rule class. Its nets get wire types for outside those
/// areas, for inside each, and for anywhere. The last is what crosses a border.
struct AreaRules {
  std::uint64_t relevant = 0;  ///< the areas in which some rule differs for these nets
  /// One mask for each different set of rules. The first holds over most of the board.
  std::vector<AreaMask> masks{std::nullopt};
  std::vector<AreaOverlap> overlaps;  ///< where the rules are those of neither area alone
};

AreaRules areaRulesOf(const Obstacles& obstacles, BoardNetId net);

/// The mask of what lies in one area: that area, and those that hold all of it.
std::uint64_t maskInside(const Rules& rules, int area);

geo::Region regionOf(const RuleArea& area, LayerMask layers);

}  // namespace tollway::pcb
