#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "engine/board/check/check.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

Wiring routedWithPourOn(int layer, bool walled) {
  Board board = bareBoard();
  board.layers = {{"F.Cu"}, {"In1.Cu"}, {"In2.Cu"}, {"B.Cu"}};
  board.classes[0].vias[0].bottom = 3;
  addPad(board, Ground, 3, 10);
  addPad(board, Ground, 17, 10);
  addZone(board, Ground, layerBit(layer));
  if (walled)
    board.keepOuts.push_back({"", everyLayer, geo::rectangle({at(9, 0), at(11, 20)}), false, false, true});
  Monitor monitor;
  Wiring wiring = route(board, Settings{}, monitor).wiring.wiring;
  EXPECT_TRUE(checkBoard(board, wiring).accepted());
  return wiring;
}

TEST(PouredNets, GetNoTrackWhereThePourJoinsThem) { EXPECT_TRUE(routedWithPourOn(0, false).tracks.empty()); }

TEST(PouredNets, DropStraightToAnInnerPlane) {
  const Wiring wiring = routedWithPourOn(1, false);
  EXPECT_EQ(wiring.vias.size(), 2U);
  EXPECT_LT(lengthOf(wiring), 3e6);
}

TEST(PouredNets, BridgeOnlyTheGapBetweenIslands) {
  EXPECT_NEAR(lengthOf(routedWithPourOn(0, true)), 2.4e6, 0.4e6);
}

}  // namespace
}  // namespace tollway::pcb::sample
