#include "engine/board/check/pour_check.hpp"

#include <gmock/gmock.h>

#include "engine/board/optimise/thermals.hpp"
#include "engine/board/optimise/widening.hpp"
#include "engine/board/rules/pour.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

Board groundPadsInAPour() {
  Board board = bareBoard();
  board.limits.thermalSpokes = 2;
  addPad(board, Ground, 4, 10);
  addPad(board, Ground, 16, 10);
  addZone(board, Ground, layerBit(0));
  return board;
}

/// Vias that take the first pad's spokes away, one each. The last to go is the one on its right.
Wiring viasOnSpokes(std::size_t count) {
  Wiring wiring{{},
                {via(Signal, at(2.6, 10)), via(Signal, at(4, 8.6)), via(Signal, at(4, 11.4)),
                 via(Signal, at(5.4, 10))}};
  wiring.vias.resize(count);
  return wiring;
}

std::vector<Violation> pourViolations(const Board& board, Wiring wiring) {
  const Rules rules(board);
  wiring.fills = fillZones(rules, wiring);
  return findPourViolations(rules, wiring);
}

std::vector<std::string> pourKinds(const Board& board, const Wiring& wiring) {
  std::vector<std::string> kinds;
  for (const Violation& violation : pourViolations(board, wiring)) kinds.push_back(violation.kind);
  return kinds;
}

TEST(StarvedThermals, APadNeedsItsSpokesUnlessItHasNone) {
  const Board board = groundPadsInAPour();
  EXPECT_THAT(pourKinds(board, viasOnSpokes(2)), IsEmpty());
  EXPECT_THAT(pourKinds(board, viasOnSpokes(3)), ElementsAre("starved_thermal"));
  EXPECT_THAT(pourKinds(board, viasOnSpokes(4)), IsEmpty());
}

TEST(StarvedThermals, ATrackCountsOnlyIfItEndsInTheFill) {
  const Board board = groundPadsInAPour();
  Wiring wiring = viasOnSpokes(3);
  wiring.tracks.push_back(track(Ground, at(4, 10), at(4.65, 10.65)));
  EXPECT_THAT(pourKinds(board, wiring), ElementsAre("starved_thermal"));
  wiring.tracks[0].b = at(5.5, 11.5);
  EXPECT_THAT(pourKinds(board, wiring), IsEmpty());
}

TEST(StarvedThermals, ATrackThatEndsAtTheRootOfASpokeEndsInTheFill) {
  Wiring wiring = viasOnSpokes(3);
  wiring.tracks.push_back(track(Ground, at(3.6, 10), at(4, 10)));
  EXPECT_THAT(pourKinds(groundPadsInAPour(), wiring), IsEmpty());
}

TEST(StarvedThermals, OnlyThoseOfTheInputAreInherited) {
  Board board = groundPadsInAPour();
  Wiring wiring = viasOnSpokes(3);
  EXPECT_FALSE(pourViolations(board, wiring).at(0).inherited);
  board.wiring = wiring;
  wiring.vias.push_back(via(Signal, at(10, 3)));
  EXPECT_TRUE(pourViolations(board, wiring).at(0).inherited);
}

TEST(StarvedThermals, FollowTheProjectsSeverityAndTheCustomRules) {
  Board board = groundPadsInAPour();
  board.customRules = {{"three", everyLayer, {}, {{ConstraintKind::minSpokes, 3}}}};
  EXPECT_THAT(pourKinds(board, viasOnSpokes(2)), ElementsAre("starved_thermal"));
  board.limits.severities["starved_thermal"] = Severity::ignore;
  EXPECT_THAT(pourKinds(board, viasOnSpokes(2)), IsEmpty());
}

TEST(StarvedThermals, ASpokeToAnIslandCountsOnceAViaLeadsOnFromIt) {
  Board board = bareBoard();
  board.limits.thermalSpokes = 2;
  for (const double x : {4.0, 16.0}) {
    Pad& pad = addPad(board, Ground, x, 10);
    pad.surface = false;
    pad.copper[0].layers = board.allLayers();
    pad.hole = geo::disc(pad.at, mm(0.6));
  }
  addZone(board, Ground, board.allLayers());
  // On the front, walls above and below the first pad leave it one spoke each way, and the left one is cut
  // off.
  for (const auto& [top, bottom] : {std::pair(0.0, 9.2), {10.8, 20.0}})
    board.art.push_back({layerBit(0), geo::rectangle({at(3, top), at(5, bottom)})});
  const Rules rules(board);
  Wiring wiring{.fills = fillZones(rules, {})};
  ASSERT_THAT(pourKinds(board, wiring), ElementsAre("starved_thermal"));
  Obstacles obstacles(rules, wiring);
  const FeedParams viasOnly{.layers = 0, .intoOtherPours = true};
  EXPECT_EQ(feedStarvedPads(obstacles, wiring, std::vector<bool>(board.nets.size(), true), viasOnly).starved,
            0U);
  EXPECT_EQ(wiring.vias.size(), 1U);
  EXPECT_THAT(pourKinds(board, wiring), IsEmpty());
}

TEST(IsolatedCopper, IsListedWhereTheProjectMakesItAnError) {
  Board board = groundPadsInAPour();
  board.zones[0].islandRemoval = IslandRemoval::never;
  const Wiring wall{{track(Signal, at(0, 3), at(20, 3))}};
  EXPECT_THAT(pourKinds(board, wall), ElementsAre("isolated_copper"));
  board.limits.severities["isolated_copper"] = Severity::warning;
  EXPECT_THAT(pourKinds(board, wall), IsEmpty());
}

TEST(ConnectionWidth, TheRouterLaysNoTrackBelowIt) {
  Board board = bareBoard();
  addPad(board, Signal, 4, 10);
  addPad(board, Signal, 16, 10);
  Wiring wiring{{track(Signal, at(4, 10), at(16, 10))}};
  EXPECT_THAT(pourKinds(board, wiring), IsEmpty());
  board.limits.connectionWidth = mm(0.4);
  EXPECT_THAT(pourKinds(board, wiring), ElementsAre("connection_width"));
  wiring.tracks[0].width = Rules(board).trackWidth(Signal, 0).min;
  EXPECT_EQ(wiring.tracks[0].width, mm(0.4));
  EXPECT_THAT(pourKinds(board, wiring), IsEmpty());
}

TEST(ConnectionWidth, AViaThatGrazesAPadGetsATrackOverTheNeck) {
  Board board = bareBoard();
  board.limits.connectionWidth = mm(0.3);
  addPad(board, Signal, 4, 10);
  Wiring wiring{{}, {via(Signal, at(4.79, 10))}};
  ASSERT_THAT(pourKinds(board, wiring), ElementsAre("connection_width"));
  const Rules rules(board);
  Obstacles obstacles(rules, wiring);
  EXPECT_TRUE(widenNecks(obstacles, wiring, findCopperNecks(obstacles, wiring),
                         std::vector<bool>(board.nets.size(), true)));
  EXPECT_THAT(pourKinds(board, wiring), IsEmpty());
}

}  // namespace
}  // namespace tollway::pcb::sample
