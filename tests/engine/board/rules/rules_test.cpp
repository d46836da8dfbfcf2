#include <gmock/gmock.h>

#include "engine/board/check/check.hpp"
#include "engine/board/rules/obstacles.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::vector<std::string> violationKinds(const Board& board, const Wiring& wiring) {
  std::vector<std::string> kinds;
  for (const Violation& violation : findViolations(board, wiring)) kinds.push_back(violation.kind);
  return kinds;
}

Condition netIs(const std::string& pattern) {
  return {Condition::Op::equal, {}, {{Condition::Op::property, "netname"}, {Condition::Op::text, pattern}}};
}

TEST(BoardRules, TheLargerClassDecidesUnlessAPadHasItsOwnClearance) {
  Board board = bareBoard();
  board.classes.push_back({.name = "Wide", .clearance = mm(0.5)});
  board.nets[Ground].netClass = 1;
  board.limits.clearance = mm(0.1);
  addPad(board, Ground, 5, 5);
  addPad(board, Ground, 9, 5).clearance = mm(0.05);
  const Rules rules(board);
  const std::vector<Item> items = fixedItems(board);
  EXPECT_EQ(rules.trackKeepAway(Signal, mm(0.2), 0, items[0]), mm(0.6));
  EXPECT_EQ(rules.trackKeepAway(Signal, mm(0.2), 0, items[1]), mm(0.2));
  EXPECT_EQ(rules.trackKeepAway(Ground, mm(0.2), 0, items[0]), unconstrained);
  EXPECT_EQ(rules.trackKeepAway(Signal, mm(0.2), 1, items[0]), unconstrained);
  EXPECT_NE(rules.ruleClass(Ground), rules.ruleClass(Signal));
}

TEST(BoardRules, OnlyAPairMayComeAsCloseAsItsGap) {
  Board board = bareBoard();
  board.classes[0].pairGap = mm(0.12);
  EXPECT_EQ(Rules(board).trackClearance(Plus, Minus, 0), mm(0.12));
  EXPECT_EQ(Rules(board).trackClearance(Plus, Signal, 0), mm(0.2));
}

TEST(BoardRules, TheLastMatchingCustomRuleDecidesInEitherOrder) {
  Board board = bareBoard();
  board.customRules = {{"all", everyLayer, {}, {{ConstraintKind::clearance, mm(0.4)}}},
                       {"sig", layerBit(1), netIs("s*"), {{ConstraintKind::clearance, mm(0.3)}}}};
  const Rules rules(board);
  EXPECT_EQ(rules.trackClearance(Ground, Signal, 0), mm(0.4));
  EXPECT_EQ(rules.trackClearance(Ground, Signal, 1), mm(0.3));
  EXPECT_NE(rules.ruleClass(Ground), rules.ruleClass(Signal));
}

TEST(BoardRules, NeitherAClassesNameNorARuleOnLengthTellsNetsApart) {
  Board board = bareBoard();
  board.classes.push_back(board.classes[0]);
  board.classes[1].name = "DDR";
  board.nets[Signal].netClass = 1;
  board.customRules = {{"long", everyLayer, netIs("s*"), {{ConstraintKind::length, mm(30)}}}};
  EXPECT_EQ(Rules(board).ruleClass(Ground), Rules(board).ruleClass(Signal));
}

TEST(BoardRules, AnAreaThatDisallowsANetKeepsOnlyThatNetOut) {
  Board board = bareBoard();
  board.keepOuts = {{"rf", everyLayer, geo::rectangle({at(5, 5), at(9, 9)}), false, false, false}};
  const Condition inside{
      Condition::Op::allOf,
      {},
      {{Condition::Op::call, "intersectsarea", {{Condition::Op::text, "rf"}}}, netIs("SIG")}};
  board.customRules = {{"quiet", everyLayer, inside, {{ConstraintKind::disallowTrack}}}};
  const Rules rules(board);
  EXPECT_EQ(rules.trackLayers(Signal), 3U);
  EXPECT_EQ(rules.trackKeepAway(Signal, mm(0.2), 0, fixedItems(board).back()), mm(0.1));
  EXPECT_EQ(rules.trackKeepAway(Ground, mm(0.2), 0, fixedItems(board).back()), unconstrained);
  EXPECT_THAT(violationKinds(board, {{track(Signal, at(1, 6), at(15, 6))}}),
              ElementsAre("items_not_allowed"));
  EXPECT_THAT(violationKinds(board, {{track(Signal, at(1, 4), at(15, 4))}}), IsEmpty());
}

TEST(BoardRules, ViasGrowToTheBoardsLimits) {
  Board board = bareBoard();
  board.limits.viaDrill = mm(0.4);
  board.limits.annularWidth = mm(0.15);
  EXPECT_THAT(Rules(board).viaTypes(Signal), ElementsAre(ViaType{mm(0.7), mm(0.4), 0, 1}));
}

TEST(BoardRules, PairsAreFoundByTheirLastLetterOrSign) {
  const std::vector<Pair> pairs =
      pairsByName({{"CK_N"}, {"CK_P"}, {"TXP_0"}, {"TXN_0"}, {"VIN"}, {"A+"}, {"AN"}});
  ASSERT_EQ(pairs.size(), 2U);
  EXPECT_EQ(std::tie(pairs[0].name, pairs[0].positive, pairs[0].negative), std::tuple("CK_", 1, 0));
  EXPECT_EQ(pairs[1].negative, 3);
}

TEST(BoardObstacles, RemovedWiringBlocksNothing) {
  const Board board = bareBoard();
  const Rules rules(board);
  Obstacles obstacles(rules);
  const Track wall = track(Ground, at(5, 1), at(5, 19));
  obstacles.add(wall, 7);
  EXPECT_FALSE(obstacles.fits(via(Signal, at(5.59, 5))));
  EXPECT_TRUE(obstacles.fits(via(Signal, at(5.6, 5))));
  EXPECT_FALSE(obstacles.fits(via(Signal, at(25, 5))));
  obstacles.remove(wall, 7);
  EXPECT_TRUE(obstacles.fits(via(Signal, at(5, 5))));
}

TEST(BoardCheck, NamesEachKindOfViolation) {
  Board board = bareBoard();
  board.limits = {
      .trackWidth = mm(0.2), .edgeClearance = mm(0.5), .holeClearance = mm(0.3), .holeToHole = mm(0.25)};
  addPad(board, Ground, 10, 10);
  board.pads.push_back({.name = "H1", .hole = geo::disc(at(15, 15), mm(2)), .plated = false});
  const auto along = [&](double y) { return violationKinds(board, {{track(Signal, at(2, y), at(18, y))}}); };
  EXPECT_THAT(along(10.8), IsEmpty());
  EXPECT_THAT(along(10.799), ElementsAre("clearance"));
  EXPECT_THAT(along(10), ElementsAre("shorting_items"));
  EXPECT_THAT(along(16.3), ElementsAre("hole_clearance"));
  EXPECT_THAT(along(0.5), ElementsAre("copper_edge_clearance"));
  EXPECT_THAT(along(-3), ElementsAre("outside_outline"));
  EXPECT_THAT(violationKinds(board, {{{at(2, 2), at(4, 2), mm(0.1), 0, Signal}}}),
              ElementsAre("track_width"));
  EXPECT_THAT(violationKinds(board, {{}, {via(Signal, at(3, 3)), via(Signal, at(3.5, 3))}}),
              ElementsAre("hole_to_hole"));
  Via micro = via(Signal, at(3, 3));
  micro.type.kind = ViaKind::micro;
  EXPECT_THAT(violationKinds(board, {{}, {micro}}), ElementsAre("items_not_allowed"));
}

TEST(BoardCheck, AViolationIsInheritedOnlyIfNothingNewTakesPart) {
  Wiring wiring{{track(Signal, at(2, 5), at(9, 5)), track(Ground, at(5, 2), at(5, 9))}};
  wiring.tracks[0].source = 0;
  EXPECT_FALSE(findViolations(bareBoard(), wiring).at(0).inherited);
  wiring.tracks[1].source = 1;
  EXPECT_TRUE(findViolations(bareBoard(), wiring).at(0).inherited);
}

}  // namespace
}  // namespace tollway::pcb::sample
