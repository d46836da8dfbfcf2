#include "engine/board/route/mending.hpp"

#include <gtest/gtest.h>

#include "engine/board/rules/connectivity.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

Wiring endToEnd(double gap) {
  return {{track(Signal, at(2, 10), at(10, 10)), track(Signal, at(10 + gap, 10), at(18, 10))}};
}

TEST(TrackEnds, ThatOnlyTouchAreNotJoined) {
  EXPECT_EQ(findConnectivity(bareBoard(), endToEnd(0.2)).openCount(), 1);
  EXPECT_EQ(findConnectivity(bareBoard(), endToEnd(0.199)).openCount(), 0);
}

TEST(TrackEnds, ThatGrazeAreWelded) {
  const Board board = bareBoard();
  const std::vector<bool> all(board.nets.size(), true);
  Wiring wiring = endToEnd(0.19);
  weldEnds(Rules(board), all, wiring);
  ASSERT_EQ(wiring.tracks.size(), 3);
  EXPECT_EQ(wiring.tracks.back(), track(Signal, at(10, 10), at(10.19, 10)));
  wiring = endToEnd(0);
  weldEnds(Rules(board), all, wiring);
  EXPECT_EQ(wiring.tracks.size(), 2);
}

}  // namespace
}  // namespace tollway::pcb::sample
