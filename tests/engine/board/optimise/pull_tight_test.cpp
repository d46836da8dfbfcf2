#include "engine/board/optimise/pull_tight.hpp"

#include <gtest/gtest.h>

#include "engine/board/check/check.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

/// One trace between two places in fixed copper.
NetGeometry geometryAlong(const std::vector<Point>& corners, const Group& copper) {
  return {Signal,
          {{corners.front(), {}, &copper, corners.front()}, {corners.back(), {}, &copper, corners.back()}},
          {{{0, 1}, corners, 0, mm(0.2), mm(0.2)}}};
}

Wiring pulledTight(const Board& board, const std::vector<Point>& corners) {
  const Rules rules(board);
  const Group copper;
  std::vector<NetGeometry> geometries{geometryAlong(corners, copper)};
  Obstacles obstacles(rules);
  addTo(obstacles, geometries[0]);
  pullTight(geometries, obstacles, mm(0.4), Monitor{});
  Wiring wiring;
  geometries[0].addTo(wiring);
  EXPECT_TRUE(findViolations(board, wiring).empty());
  return wiring;
}

TEST(PullTight, TurnsAStaircaseIntoOneBend) {
  const Wiring wiring =
      pulledTight(bareBoard(), {at(2, 2), at(4, 2), at(5, 3), at(7, 3), at(8, 4), at(10, 4), at(11, 5)});
  EXPECT_EQ(wiring.tracks.size(), 2U);
  EXPECT_NEAR(lengthOf(wiring), (6 + 3 * std::sqrt(2.0)) * 1e6, 10);
}

TEST(PullTight, ShortensADetourOnlyAsFarAsAnObstacleAllows) {
  Board board = bareBoard();
  addPad(board, Ground, 10, 10);
  const double length = lengthOf(pulledTight(board, {at(4, 10), at(4, 16), at(16, 16), at(16, 10)}));
  EXPECT_GT(length, 12.5e6);
  EXPECT_LT(length, 19e6);
}

}  // namespace
}  // namespace tollway::pcb::sample
