#include <gmock/gmock.h>

#include <random>

#include "engine/board/check/check.hpp"
#include "tests/engine/board/diagnose/boards.hpp"

namespace tollway::pcb::corridor_test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

TEST(Neck, NamesTheNetsThatMustPassAndHowManyFit) {
  Board board = dumbbell(3.4, 1);  // 7 tracks and 8 clearances take 3.35
  addBus(board, 9);
  const std::vector<Obstruction> found = obstructionsOf(Rules(board));
  ASSERT_EQ(found.size(), 1U);
  EXPECT_TRUE(found[0].proved);
  EXPECT_EQ(found[0].surplus.size(), 4U);
  EXPECT_THAT(found[0].reason, HasSubstr("these 9 nets must pass a neck in the board's edge"));
  EXPECT_THAT(found[0].reason, HasSubstr("where 7 fit"));
  EXPECT_THAT(found[0].remedy, HasSubstr("tracks of 0.155 mm"));    // (3.4 - 10 * 0.2) / 9
  EXPECT_THAT(found[0].remedy, HasSubstr("clearance of 0.11 mm"));  // just under (3.4 - 9 * 0.25) / 10
  ASSERT_EQ(found[0].evidence.size(), 1U);
  EXPECT_TRUE(Box::around(at(19, 13), at(31, 17)).contains(geo::boundsOf(found[0].evidence[0])));
}

TEST(Neck, IsNoObstructionWhenTheNetsFitExactly) {
  Board board = dumbbell(3.35, 1);
  addBus(board, 7);
  EXPECT_THAT(obstructionsOf(Rules(board)), IsEmpty());
}

TEST(Neck, CountsEveryLayerAndSuggestsOneThatIsNotInUse) {
  Board board = dumbbell(3.4, 2);
  addBus(board, 9);
  EXPECT_THAT(obstructionsOf(Rules(board)), IsEmpty());
  const std::vector<Obstruction> found = obstructionsOf(Rules(board), {.layers = 1});
  ASSERT_EQ(found.size(), 1U);
  EXPECT_THAT(found[0].remedy, HasSubstr("tracks on L2"));
}

TEST(Neck, ProvesNothingIfTheBoardAllowsNarrowerTracksThatFit) {
  Board board = dumbbell(3.4, 1);
  board.limits.trackWidth = mm(0.15);
  addBus(board, 9);
  const std::vector<Obstruction> found = obstructionsOf(Rules(board));
  ASSERT_EQ(found.size(), 1U);
  EXPECT_FALSE(found[0].proved);
  EXPECT_THAT(found[0].surplus, IsEmpty());
}

TEST(Neck, AddsUpTheGapsOnBothSidesOfAPart) {
  Board board = plainBoard(2);
  board.parts.push_back({.reference = "U3"});
  addPad(board, "U3.1", none, geo::stroke(at(25, 2.2), at(25, 28.3), mm(2)), 3);  // leaves 1.2 and 0.7
  board.pads.back().part = 0;
  addBus(board, 7);
  const std::vector<Obstruction> found = obstructionsOf(Rules(board));
  ASSERT_EQ(found.size(), 1U);
  EXPECT_THAT(found[0].reason, testing::AllOf(HasSubstr("U3"), HasSubstr("the board's edge"),
                                              HasSubstr("one other gap"), HasSubstr("where 6 fit")));
}

TEST(Neck, DoesNotCountANetThatHasAPadInTheWall) {
  Board board = plainBoard(1);
  addNet(board, at(5, 15), at(45, 15));
  addPad(board, "J1.1", 0, geo::stroke(at(25, 1), at(25, 29), mm(2)));
  EXPECT_THAT(obstructionsOf(Rules(board)), IsEmpty());
  board.pads.back().net = none;
  EXPECT_TRUE(explained(board).at(0).provedImpossible);
}

TEST(Neck, DoesNotCountAPouredNet) {
  Board board = dumbbell(0.8, 1);
  addBus(board, 2);
  EXPECT_EQ(obstructionsOf(Rules(board)).size(), 1U);
  board.zones.push_back({.net = 0, .layers = 1, .outline = board.outline});
  EXPECT_THAT(obstructionsOf(Rules(board)), IsEmpty());
}

TEST(Neck, ExplainsEachOpenConnectionThatCrossesIt) {
  Board board = dumbbell(0.8, 1);
  addBus(board, 2);
  addNet(board, at(10, 25), at(15, 25));
  const std::vector<OpenConnection> open = explained(board);
  ASSERT_EQ(open.size(), 3U);
  EXPECT_THAT(open[1].reason, HasSubstr("These 2 nets"));
  EXPECT_TRUE(open[1].provedImpossible);
  EXPECT_FALSE(open[2].provedImpossible);
}

/// Straight tracks at the least pitch, at any angle, with keep-outs as close beside them as the rules allow.
TEST(Neck, NeverDeniesARoutingThatExistsAndCatchesOneNetMore) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const int nets = 1 + static_cast<int>(random() % 8);
    const double degrees = static_cast<double>(random() % 3600) / 10;
    const auto turned = [&](double x, double y) { return geo::rotated(at(x, y), degrees); };
    Board board = boardWithin({turned(-15, -8), turned(15, -8), turned(15, 12), turned(-15, 12)}, 1);
    Wiring wiring;
    constexpr double ballPitch = 0.4501;
    for (int net = 0; net < nets; ++net) {
      const Point from = turned(-10, ballPitch * net);
      const Point to = turned(10, ballPitch * net);
      board.nets.push_back({.name = "N" + std::to_string(net)});
      for (const Point end : {from, to}) addPad(board, "P", net, geo::disc(end, mm(0.25)));
      wiring.tracks.push_back({from, to, mm(0.25), 0, net});
    }
    for (const auto& [near, far] : {std::pair{-0.3251, -9.0}, {ballPitch * (nets - 1) + 0.3251, 13.0}}) {
      board.keepOuts.push_back(
          {.layers = 1,
           .shape = {{turned(-2, near), turned(2, near), turned(2, far), turned(-2, far)}},
           .classClearance = true});
    }
    ASSERT_TRUE(checkBoard(board, wiring).accepted());
    EXPECT_THAT(obstructionsOf(Rules(board)), IsEmpty()) << nets << " nets at " << degrees;
    addNet(board, turned(-10, -5), turned(10, -5));
    EXPECT_EQ(obstructionsOf(Rules(board)).size(), 1U) << nets << " nets at " << degrees;
  }
}

TEST(OffBoard, APadOutsideTheOutlineIsProvedUnreachable) {
  Board board = plainBoard(2);
  addNet(board, at(5, 5), at(53, 5));
  const OpenConnection open = explained(board).at(0);
  EXPECT_TRUE(open.provedImpossible);
  EXPECT_EQ(open.reason, "Pad U2.1 at (53, 5) mm lies outside the board's outline");
  EXPECT_THAT(open.remedy, HasSubstr("3 mm away"));
}

TEST(OffBoard, APadThatStraddlesTheEdgeIsNot) {
  Board board = plainBoard(2);
  addNet(board, at(5, 5), at(50, 5));
  EXPECT_FALSE(explained(board).at(0).provedImpossible);
}

}  // namespace
}  // namespace tollway::pcb::corridor_test
