#include "engine/board/check/supplies.hpp"

#include <gtest/gtest.h>

#include "engine/board/check/resistor_network.hpp"
#include "tests/support/parts.hpp"

namespace tollway::pcb::sample {
namespace {

TEST(ResistorNetwork, SolvesAnUnbalancedBridge) {
  ResistorNetwork network;
  for (int node = 0; node < 5; ++node) network.addNode();
  for (const auto& [a, b, ohms] : {std::array{0, 1, 1}, {0, 2, 2}, {1, 3, 2}, {2, 3, 1}, {1, 2, 1}})
    network.connect(a, b, ohms);
  network.ground(3);
  EXPECT_NEAR(network.potentials({1, 0, 0, 0, 0})[0], 1.4, 1e-12);
  EXPECT_FALSE(network.isGrounded(4));
}

TEST(SupplyFigures, AreThoseOfTheWayToTheFarthestLoad) {
  Board board = bareBoard();
  const PadId source = addPart(board, "J1", {"+5V"}, at(2, 10));
  const PadId load = addPart(board, "U1", {"+5V"}, at(18, 10));
  addPart(board, "R1", {"+5V"}, at(6, 14));
  const BoardNetId net = board.pads[source].net;
  const Wiring wiring{{{at(2, 10), at(10, 10), mm(1), 0, net},
                       {at(10, 10), at(18, 10), mm(0.5), 0, net},
                       {at(6, 10), at(6, 14), mm(0.1), 0, net}}};
  const SupplyFigures figures = measureSupplies(Rules(board), intentOf(board, {}), wiring).at(0);
  EXPECT_EQ(figures.source, source);
  EXPECT_EQ(figures.load, load);
  EXPECT_NEAR(figures.milliohms, 24 * 0.4914, 0.01);  // 24 squares of 35 µm copper
  EXPECT_EQ(figures.neck, mm(0.5));
}

}  // namespace
}  // namespace tollway::pcb::sample
