#include <gmock/gmock.h>

#include "engine/api/run.hpp"
#include "tests/engine/board/diagnose/boards.hpp"

namespace tollway::pcb::corridor_test {
namespace {

using testing::HasSubstr;

/// The net's first pad lies at (10, 10), in a box of other pads with one gap, in its right side.
Board boxedPad(int layers, double gap, double half = 0.6) {
  Board board = plainBoard(layers);
  addNet(board, at(10, 10), at(40, 20));
  const auto wall = [&](const std::string& name, double left, double top, double right, double bottom) {
    addPad(board, name, none,
           geo::rectangle(Box::around(at(10 + left, 10 + top), at(10 + right, 10 + bottom))));
  };
  const double outer = half + 0.5;
  wall("J1.1", -outer, -outer, outer, -half);
  wall("J1.2", -outer, half, outer, outer);
  wall("J1.3", -outer, -half, -half, half);
  wall("J1.4", half, -half, outer, -gap / 2);
  wall("J1.5", half, gap / 2, outer, half);
  return board;
}

TEST(Wall, GivesTheWidestGap) {
  const OpenConnection open = explained(boxedPad(1, 0.5)).at(0);
  EXPECT_TRUE(open.provedImpossible);
  EXPECT_THAT(open.reason,
              testing::AllOf(testing::StartsWith("Pad U1.1 is walled in"),
                             HasSubstr("a 0.25 mm track needs 0.65 mm and has 0.5 mm"),
                             testing::ContainsRegex("between pad J1.[45] and pad J1.[45] on L1")));
  EXPECT_TRUE(Box::around(at(10.5, 9.6), at(11.2, 10.4)).contains(geo::boundsOf(open.evidence.at(0))));
}

TEST(Wall, IsNoneWhenTheGapIsExactlyWideEnough) {
  const OpenConnection open = explained(boxedPad(1, 0.65)).at(0);
  EXPECT_FALSE(open.provedImpossible);
  EXPECT_THAT(open.reason, HasSubstr("still a way"));
}

TEST(Wall, IsNoneWhenAViaFitsInside) {
  EXPECT_THAT(explained(boxedPad(2, 0.5, 1.5)).at(0).reason, HasSubstr("still a way"));
}

TEST(Wall, ProvesNothingWhileAViaInThePadIsLegal) {
  const OpenConnection open = explained(boxedPad(2, 0.5, 0.7)).at(0);
  EXPECT_FALSE(open.provedImpossible);
  EXPECT_THAT(open.reason, HasSubstr("no room for a via"));
}

std::string triedRemedy(const Board& board, const Settings& settings = {}) {
  Monitor monitor;
  return route(board, settings, monitor).wiring.open.at(0).remedy;
}

TEST(Remedy, NamesTheMildestLimitsUnderWhichATrialMadeTheConnection) {
  Board board = boxedPad(1, 0.52);
  board.limits.trackWidth = mm(0.2);
  EXPECT_EQ(
      triedRemedy(board),
      "A trial made it with the board's minimum track width at 0.1 mm; or with the clearance of class " +
          board.classes[0].name + " at 0.15 mm");
}

TEST(Remedy, NamesAViaInThePadOrASmallerOne) {
  Board board = boxedPad(2, 0.1, 0.8);
  board.limits.viaDiameter = mm(0.6);
  EXPECT_THAT(triedRemedy(board), testing::AllOf(HasSubstr("board.via_in_pad=true"),
                                                 HasSubstr("the board's minimum via diameter at 0.")));
}

TEST(Remedy, NamesALayerThatIsNotInUse) {
  Board board = boxedPad(2, 0.1);
  for (const int pad : {0, 1}) board.pads[pad].copper[0].layers = 3;
  Settings settings;
  settings.layers = {"L1"};
  EXPECT_EQ(triedRemedy(board, settings), "A trial made it with layers=L1,L2");
}

TEST(Remedy, IsNotOfferedForAWallThatHasAnotherBehindIt) {
  Board board = boxedPad(1, 0.52);
  board.limits.trackWidth = mm(0.2);
  addPad(board, "J2.1", none, geo::rectangle({at(20, -1), at(21, 100)}));
  EXPECT_THAT(triedRemedy(board), testing::Not(HasSubstr("trial")));
}

TEST(Wall, ProvesNothingFromAMinimumWidthThatWasOnlyAssumed) {
  Board board = boxedPad(2, 0.5, 0.55);
  EXPECT_TRUE(explained(board).at(0).provedImpossible);
  board.limits.assumed = true;
  EXPECT_FALSE(explained(board).at(0).provedImpossible);
}

TEST(Wall, ProvesNothingFromAssumedRulesThatThePadItselfBreaks) {
  Board board = boxedPad(2, 0.1, 0.45);
  EXPECT_TRUE(explained(board).at(0).provedImpossible);
  board.limits.assumed = true;
  EXPECT_FALSE(explained(board).at(0).provedImpossible);
}

TEST(Wall, FindsANeckFarFromBothPads) {
  Board board = dumbbell(0.5, 2);
  addNet(board, at(3, 3), at(47, 27));
  const OpenConnection open = explained(board).at(0);
  EXPECT_TRUE(open.provedImpossible);
  EXPECT_THAT(open.reason,
              HasSubstr("needs 0.65 mm and has 0.5 mm, between the board's edge and the board's edge"));
}

TEST(Wall, NamesTheNetWhoseTracksCloseTheWayAndProvesNothing) {
  Board board = plainBoard(1);
  addNet(board, at(10, 10), at(40, 10));
  addNet(board, at(20, 0.7), at(20, 29.4));
  const Wiring routed{{{at(20, 0.7), at(20, 29.4), mm(0.25), 0, 1}}};
  const OpenConnection open = explained(board, routed).at(0);
  EXPECT_FALSE(open.provedImpossible);
  EXPECT_THAT(open.reason, HasSubstr("the wiring of N2"));
  EXPECT_THAT(open.reason, HasSubstr("has 0.4 mm"));
}

TEST(Wall, SaysWhenThereIsNoGapAtAll) {
  Board board = plainBoard(2);
  addNet(board, at(10, 10), at(40, 10));
  board.keepOuts.push_back({.name = "antenna", .layers = 3, .shape = geo::disc(at(10, 10), mm(4))});
  const OpenConnection open = explained(board).at(0);
  EXPECT_TRUE(open.provedImpossible);
  EXPECT_THAT(open.reason, testing::AllOf(HasSubstr("lies inside"), HasSubstr("antenna")));
}

}  // namespace
}  // namespace tollway::pcb::corridor_test
