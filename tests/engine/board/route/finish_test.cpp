#include <gmock/gmock.h>

#include "engine/api/settings.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/optimise/meander.hpp"
#include "engine/board/route/finish_board.hpp"
#include "engine/board/rules/pairs.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

/// D+ is 16 mm long, and D- runs beside it for `minusLength`.
Wiring sideBySide(double minusLength) {
  return {{track(Plus, at(2, 10), at(18, 10)), track(Minus, at(2, 10.4), at(2 + minusLength, 10.4))}};
}

BoardResult finished(const Board& board, Wiring wiring, const BoardRunSettings& settings = {}) {
  BoardResult result{std::move(wiring)};
  const std::vector<bool> all(board.nets.size(), true);
  finishBoard(BoardJob(board, settings, nullptr), {all, all}, result, Monitor());
  EXPECT_THAT(findViolations(board, result.wiring), testing::IsEmpty());
  return result;
}

TEST(Pairs, AreCoupledOnlyOnOneLayerAndAtTheirGap) {
  const Board board = bareBoard();
  Wiring wiring = sideBySide(12);
  const PairFigures figures = measurePairs(Rules(board), wiring).at(0);
  EXPECT_EQ(figures.skew, 4e6);
  EXPECT_EQ(figures.uncoupledLength, 4e6);
  wiring.tracks[1].layer = 1;
  EXPECT_EQ(measurePairs(Rules(board), wiring).at(0).uncoupledLength, 16e6);
  wiring.tracks[1] = track(Minus, at(2, 11), at(14, 11));
  EXPECT_EQ(measurePairs(Rules(board), wiring).at(0).uncoupledLength, 16e6);
}

TEST(NetLengths, CountAViaOnlyBetweenTheOuterLayers) {
  Board board = bareBoard();
  board.layers.insert(board.layers.begin() + 1, {.name = "In1.Cu", .depth = mm(0.2)});
  for (const auto& [layer, length] : {std::pair(1, 10.0), {2, 11.6}}) {
    const Wiring wiring{{track(Signal, at(5, 5), at(10, 5)), track(Signal, at(10, 5), at(15, 5), layer)},
                        {{at(10, 5), {mm(0.6), mm(0.3), 0, 2}, Signal}}};
    EXPECT_EQ(netLengths(board, wiring)[Signal], mm(length));
  }
}

TEST(Meanders, AddTheLengthAskedForAtMultiplesOf45Degrees) {
  const Board board = bareBoard();
  const Rules rules(board);
  for (const double wanted : {0.05, 0.4, 3.0, 25.0}) {
    Wiring wiring{{track(Signal, at(4, 4), at(16, 16))}};
    const double before = lengthOf(wiring);
    Obstacles obstacles(rules, wiring);
    addMeanders(obstacles, wiring, Signal, wanted * 1e6);
    EXPECT_NEAR(lengthOf(wiring) - before, wanted * 1e6, 1000);
    for (const Track& piece : wiring.tracks) {
      const Coord dx = std::abs(piece.b.x - piece.a.x);
      const Coord dy = std::abs(piece.b.y - piece.a.y);
      EXPECT_LE(std::min({dx, dy, std::abs(dx - dy)}), 3);
    }
  }
}

TEST(Meanders, LeaveABranchAttached) {
  Board board = bareBoard();
  addPad(board, Signal, 2, 10);
  addPad(board, Signal, 3.5, 15);
  Wiring wiring{{track(Signal, at(2, 10), at(18, 10)), track(Signal, at(3.5, 10), at(3.5, 15))}};
  const Rules rules(board);
  Obstacles obstacles(rules, wiring);
  EXPECT_GT(addMeanders(obstacles, wiring, Signal, 20e6), 19e6);
  EXPECT_TRUE(checkBoard(board, wiring).accepted());
}

TEST(Finishing, EvensOutAPair) { EXPECT_LE(finished(bareBoard(), sideBySide(14)).pairs.at(0).skew, 0.1e6); }

TEST(Finishing, ClosesUpAPairThatRunsApart) {
  Board board = bareBoard();
  for (const double x : {2, 18}) {
    addPad(board, Plus, x, 10);
    addPad(board, Minus, x, 11.5);
  }
  const BoardResult result =
      finished(board, {{track(Plus, at(2, 10), at(18, 10)), track(Minus, at(2, 11.5), at(18, 11.5))}});
  EXPECT_LT(result.pairs.at(0).uncoupledLength, 5e6);
  EXPECT_TRUE(checkBoard(board, result.wiring).accepted());
}

TEST(Finishing, SaysWhenAGroupHasNoRoomToBeMatched) {
  BoardRunSettings settings;
  settings.board.pairs = false;
  settings.board.match = {{"D?", 0.1}};
  Wiring wiring = sideBySide(14);
  wiring.tracks.push_back(track(Signal, at(1, 10.8), at(19, 10.8)));
  EXPECT_THAT(finished(bareBoard(), wiring, settings).unmetRules,
              testing::ElementsAre(testing::HasSubstr("D- is 2 mm shorter")));
}

TEST(Finishing, PutsOneGroundViaBesideAPairsVias) {
  Board board = bareBoard();
  addPad(board, Ground, 2, 2);
  addZone(board, Ground, 3);
  Wiring wiring = sideBySide(16);
  wiring.tracks[1] = track(Minus, at(2, 10.8), at(18, 10.8));
  wiring.vias = {via(Plus, at(18, 10)), via(Minus, at(18, 10.8))};
  const std::vector<Via> vias = finished(board, wiring).wiring.vias;
  ASSERT_EQ(vias.size(), 3U);
  EXPECT_EQ(vias[2].net, Ground);
  EXPECT_LT(geo::distance(vias[2].at, vias[0].at), 1.2e6);
}

TEST(Finishing, StitchesOnlyWhereTwoLayersArePoured) {
  Board board = bareBoard();
  addPad(board, Ground, 2, 2);
  addZone(board, Ground, layerBit(0));
  addZone(board, Ground, layerBit(1), area(10, 0, 20, 20));
  BoardRunSettings settings;
  settings.board.stitch = 3;
  const BoardResult result = finished(board, {}, settings);
  EXPECT_GT(result.wiring.vias.size(), 10U);
  for (const Via& stitch : result.wiring.vias) EXPECT_GT(stitch.at.x, mm(10));
  EXPECT_EQ(result.wiring.fills.size(), 2U);
}

}  // namespace
}  // namespace tollway::pcb::sample
