#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "engine/board/check/check.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

/// A couple of pads at `x`, 1.4 mm apart, with D+ above unless `twisted`.
void addCouple(Board& board, double x, double y, int layer = 0, bool twisted = false) {
  addPad(board, twisted ? Minus : Plus, x, y - 0.7, layer);
  addPad(board, twisted ? Plus : Minus, x, y + 0.7, layer);
}

Board longBoard() {
  Board board = bareBoard();
  board.edges.clear();
  setOutline(board, area(0, 0, 50, 16));
  addCouple(board, 4, 4);
  return board;
}

BoardResult routedAsAPair(const Board& board) {
  Monitor monitor;
  BoardResult result = route(board, Settings{}, monitor).wiring;
  EXPECT_TRUE(checkBoard(board, result.wiring).accepted());
  const PairFigures& pair = result.pairs.at(0);
  EXPECT_LE(pair.skew, 0.1e6);
  EXPECT_LE(pair.uncoupledLength, 0.2 * pair.positiveLength);
  return result;
}

TEST(PairRouting, RunsCoupledOnOneLayer) {
  Board board = longBoard();
  addCouple(board, 46, 12);
  EXPECT_TRUE(routedAsAPair(board).wiring.vias.empty());
}

TEST(PairRouting, ChangesLayersWithOneViaForEachNet) {
  Board board = longBoard();
  addCouple(board, 46, 12, 1);
  const std::vector<Via> vias = routedAsAPair(board).wiring.vias;
  ASSERT_EQ(vias.size(), 2U);
  EXPECT_NE(vias[0].net, vias[1].net);
  EXPECT_LT(geo::distance(vias[0].at, vias[1].at), 2.5e6);
}

TEST(PairRouting, SwapsItsNetsWhereThePadsAreTheOtherWayRound) {
  Board board = longBoard();
  addCouple(board, 46, 12, 0, true);
  routedAsAPair(board);
}

TEST(PairRouting, VisitsAThirdCoupleOnTheWay) {
  Board board = longBoard();
  addCouple(board, 12, 4);
  addCouple(board, 46, 12);
  routedAsAPair(board);
}

TEST(PairRouting, JoinsTheAlternatingPadsOfASocketAtTheEdge) {
  Board board = longBoard();
  for (int pin = 0; pin < 4; ++pin) {
    Pad& pad = addPad(board, pin % 2 == 0 ? Plus : Minus, 49.2, 8 + 0.7 * pin);
    pad.copper[0].shape = geo::placed(geo::roundedRectangle(at(1.2, 0.4), 0), 0, pad.at);
  }
  routedAsAPair(board);
}

TEST(PairRouting, MakesOtherNetsGiveWay) {
  // The gap in the wall takes the pair, or one of its nets and the other net, which has a longer way round.
  Board board = longBoard();
  board.layers.pop_back();
  board.classes[0].vias.clear();
  addCouple(board, 46, 4);
  addPad(board, Signal, 22, 7);
  addPad(board, Signal, 28, 7);
  for (const auto& [top, bottom] : {std::pair{0.0, 3.4}, {4.6, 14.0}})
    board.keepOuts.push_back({"", everyLayer, geo::rectangle({at(24, top), at(26, bottom)})});
  for (const Track& piece : routedAsAPair(board).wiring.tracks)
    EXPECT_TRUE(piece.net == Signal || piece.a.y < mm(6));
}

TEST(PairRouting, PartsToPassWhereOnlyOneTrackFits) {
  Board board = longBoard();
  addCouple(board, 46, 4);
  for (const auto& [top, bottom] : {std::pair{0.0, 3.0}, {3.6, 4.4}, {5.0, 16.0}})
    board.keepOuts.push_back({"", everyLayer, geo::rectangle({at(25, top), at(25.5, bottom)})});
  routedAsAPair(board);
}

}  // namespace
}  // namespace tollway::pcb::sample
