#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "engine/board/check/check.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

/// Two routed nets. A pad of a third has been moved onto the middle one of SIG's three tracks.
Board boardWithMovedPad() {
  Board board = bareBoard();
  for (const double x : {2.0, 18.0}) {
    addPad(board, Signal, x, 10);
    addPad(board, Ground, x, 3);
  }
  addPad(board, Plus, 10, 10.3);
  board.wiring.tracks = {track(Signal, at(2, 10), at(8, 10)), track(Signal, at(8, 10), at(12, 10)),
                         track(Signal, at(12, 10), at(18, 10)), track(Ground, at(2, 3), at(18, 3))};
  for (int i = 0; i < 4; ++i) board.wiring.tracks[i].source = i;
  return board;
}

TEST(MovedPart, LeavesAShortThatIsNamedAndIsAFault) {
  Monitor monitor;
  const auto [result, outcome] = route(boardWithMovedPad(), Settings{}, monitor);
  EXPECT_EQ(outcome.status, Status::Incomplete);
  EXPECT_EQ(result.wiring.tracks, boardWithMovedPad().wiring.tracks);
  const auto fault = std::ranges::find_if(outcome.findings, &Finding::fault);
  ASSERT_NE(fault, outcome.findings.end());
  EXPECT_THAT(fault->message, ::testing::HasSubstr("shorting_items"));
}

TEST(MovedPart, IsMendedWhereWiringMayMoveAndOtherNetsStay) {
  const Board board = boardWithMovedPad();
  Monitor monitor;
  const auto [result, outcome] = route(board, Settings{.board = {.existing = "move"}}, monitor);
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_TRUE(checkBoard(board, result.wiring).accepted());
  EXPECT_EQ(tracksByNet(board, result.wiring)[Ground], std::vector{board.wiring.tracks[3]});
  EXPECT_LT(lengthOf(result.wiring), 16e6 + 17.5e6);  // so no stub of the old track is left
}

TEST(MovedPart, IsNotMendedByMovingALockedTrack) {
  Board board = boardWithMovedPad();
  board.wiring.tracks[1].locked = true;
  Monitor monitor;
  const auto [result, outcome] = route(board, Settings{.board = {.existing = "move"}}, monitor);
  EXPECT_EQ(outcome.status, Status::Incomplete);
  EXPECT_EQ(result.wiring.tracks, board.wiring.tracks);
}

TEST(NetInTwoRegions, IsRoutedInsideEach) {
  Board board = bareBoard();
  board.keepOuts.push_back({"wall", everyLayer, geo::rectangle({at(9, -1), at(11, 21)})});
  for (const double x : {2.0, 7.0, 13.0, 18.0}) addPad(board, Signal, x, 10);
  Monitor monitor;
  EXPECT_EQ(route(board, Settings{}, monitor).outcome.unrouted, 1);
}

TEST(NeckDown, EndsSoonAfterThePadThatNeedsIt) {
  Board board = bareBoard();
  board.classes[0].width = mm(1.5);
  for (const auto& [net, y] : {std::pair{Signal, 10.0}, {Ground, 10.65}})
    addPad(board, net, 17, y).copper[0].shape = geo::rectangle({at(16.25, y - 0.2), at(17.75, y + 0.2)});
  addPad(board, Signal, 3, 3).copper[0].shape = geo::disc(at(3, 3), mm(2.5));
  Monitor monitor;
  const auto [result, outcome] = route(board, Settings{}, monitor);
  EXPECT_TRUE(outcome.legal());

  double length = 0;
  for (const Track& each : result.wiring.tracks) length += each.width < mm(1.5) ? lengthOf(each) : 0;
  EXPECT_LT(length, 4e6);
}

}  // namespace
}  // namespace tollway::pcb::sample
