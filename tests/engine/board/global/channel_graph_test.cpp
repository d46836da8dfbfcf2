#include "engine/board/global/channel_graph.hpp"

#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "engine/board/global/global_routing.hpp"
#include "engine/board/search/board_searcher.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

/// One layer, with a thick wall down its middle. The gap at the top holds two tracks, and that at the bottom
/// ten.
Board walledBoard(int nets) {
  Board board = bareBoard();
  board.layers.pop_back();
  board.classes[0].vias.clear();
  board.edges.clear();
  setOutline(board, area(0, 0, 40, 40));
  board.nets.assign(nets, {"n"});
  board.pairs.clear();
  for (int net = 0; net < nets; ++net)
    for (const double x : {2.0 + 2 * net, 38.0 - 2 * net}) addPad(board, net, x, 5);
  for (const auto& [top, bottom] : {std::pair{-1.0, 4.55}, {5.45, 28.0}, {32.1, 41.0}})
    board.keepOuts.push_back({"", everyLayer, geo::rectangle({at(15, top), at(25, bottom)})});
  return board;
}

struct WalledFabric {
  explicit WalledFabric(int nets) : board(walledBoard(nets)) {
    for (int net = 0; net < nets; ++net) problem.nets.emplace_back(net);
    fabric.emplace(problem, none);
  }

  int steeredNets() {
    Monitor monitor;
    const GlobalRouting global(*fabric, {}, monitor);
    global.steer(*fabric);
    EXPECT_EQ(global.counters().at("channel_overflow"), 0);
    int steered = 0;
    for (std::uint32_t net = 0; net < fabric->facts().nets; ++net)
      steered += fabric->corridorOf(fabric->unit(NetId{net})) ? 1 : 0;
    return steered;
  }

  Board board;
  Wiring none;
  Rules rules{board};
  Obstacles obstacles{rules};
  RoutingProblem problem{
      .obstacles = &obstacles, .fixed = &none, .trackLayers = 1, .directions = {Direction::any}};
  std::optional<SearchedBoard> fabric;
};

TEST(ChannelGraph, HoldsTheTracksThatFitThroughTheGaps) {
  const WalledFabric walled(1);
  const ChannelGraph channels(*walled.fabric);
  channels.graph.validate();
  const auto x = [&](std::uint32_t node) {
    return channels.graph.nodes[node].at.value_or(std::array{0.0, 0.0})[0];
  };
  Amount across = 0;
  for (const Graph::Edge& edge : channels.graph.edges)
    across += x(edge.from) < 20 && x(edge.to) > 20 ? edge.capacity : 0;
  EXPECT_EQ(across, 12 * ChannelGraph::trackAmount);
}

TEST(GlobalRouting, GivesCorridorsOnlyToTheNetsThatMustGoRound) {
  EXPECT_EQ(WalledFabric(2).steeredNets(), 0);
  EXPECT_EQ(WalledFabric(5).steeredNets(), 3);
}

TEST(GlobalRouting, LeadsNetsToAFarGapAndShowsTheNearOneFull) {
  Monitor monitor;
  const BoardResult result = route(walledBoard(5), Settings{}, monitor).wiring;
  EXPECT_TRUE(result.open.empty());
  const auto gap = std::ranges::find_if(
      result.channels, [](const ChannelLoad& load) { return load.cell.contains(at(20, 5)); });
  ASSERT_NE(gap, result.channels.end());
  EXPECT_EQ(gap->share, 1);
}

}  // namespace
}  // namespace tollway::pcb::sample
