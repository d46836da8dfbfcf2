#include "engine/board/rules/pour.hpp"

#include <gtest/gtest.h>

#include "engine/base/random.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/optimise/thermals.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/starved_pads.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

int openAfterFilling(const Board& board, Wiring wiring, const PourOptions& options = {}) {
  wiring.fills = fillZones(Rules(board), wiring, options);
  return findConnectivity(board, wiring).openCount();
}

Board twoPadsInAPour() {
  Board board = bareBoard();
  addPad(board, Ground, 4, 10);
  addPad(board, Ground, 16, 10);
  addZone(board, Ground, layerBit(0));
  return board;
}

/// A wall down the middle, with a gap between its ends that leaves `neck` for the pour.
Wiring wallWithNeck(double neck) {
  return {
      {track(Signal, at(10, 0), at(10, 9.7 - neck / 2)), track(Plus, at(10, 10.3 + neck / 2), at(10, 20))}};
}

TEST(Connectivity, LayersJoinOnlyThroughVias) {
  Board board = bareBoard();
  addPad(board, Signal, 2, 2);
  addPad(board, Signal, 9, 2, 1);
  Wiring wiring{{track(Signal, at(2, 2), at(5, 2)), track(Signal, at(5, 2), at(9, 2), 1)}};
  const std::vector<OpenConnection> open = openConnections(board, wiring);
  ASSERT_EQ(open.size(), 1U);
  EXPECT_EQ(open[0].pads, (std::array<PadId, 2>{0, 1}));
  EXPECT_EQ(open[0].ends[0], at(5, 2));
  wiring.vias.push_back(via(Signal, at(5, 2)));
  EXPECT_EQ(findConnectivity(board, wiring).openCount(), 0);
}

TEST(Pours, JoinPadsByFourSpokes) {
  const Board board = twoPadsInAPour();
  const std::vector<Fill> fills = fillZones(Rules(board), {});
  ASSERT_EQ(fills.size(), 1U);
  EXPECT_EQ(fills[0].spokePads.size(), 8U);
  EXPECT_TRUE(geo::contains(fills[0].polygon, at(4.65, 10)));
  EXPECT_FALSE(geo::contains(fills[0].polygon, at(4.65, 10.3)));
}

TEST(Pours, DoNotPassANeckThinnerThanTheirMinimum) {
  Board board = twoPadsInAPour();
  board.art.push_back({layerBit(0), geo::rectangle({at(9, 0), at(11, 9.72)})});
  board.art.push_back({layerBit(0), geo::rectangle({at(9, 10.28), at(11, 20)})});
  for (const bool draft : {false, true}) {
    EXPECT_EQ(openAfterFilling(board, {}, {.draft = draft}), 1);
    EXPECT_EQ(openAfterFilling(twoPadsInAPour(), wallWithNeck(0.23), {.draft = draft}), 0);
  }
  EXPECT_EQ(openAfterFilling(twoPadsInAPour(), wallWithNeck(0.23), {.tolerance = mm(0.05), .draft = true}),
            1);
}

TEST(Pours, LoseTheirIslandsUnlessAskedToKeepThem) {
  Board board = twoPadsInAPour();
  board.pads.pop_back();
  const Wiring wall = wallWithNeck(-1);
  EXPECT_EQ(fillZones(Rules(board), wall).size(), 1U);
  const std::vector<Fill> kept = fillZones(Rules(board), wall, {.keepIslands = true});
  ASSERT_EQ(kept.size(), 2U);
  EXPECT_NE(kept[0].isolated, kept[1].isolated);
}

TEST(Pours, GiveWayToAZoneOfHigherPriority) {
  Board board = twoPadsInAPour();
  addPad(board, Signal, 10, 5);
  addZone(board, Signal, layerBit(0), area(9, 0, 11, 20));
  EXPECT_EQ(openAfterFilling(board, {}), 0);
  board.zones[1].priority = 1;
  EXPECT_EQ(openAfterFilling(board, {}), 1);
}

TEST(Pours, OfOneNetJoinWhereTheyMeet) {
  Board board = twoPadsInAPour();
  board.zones[0].outline = area(0, 0, 11, 20);
  addZone(board, Ground, layerBit(0), area(9, 0, 20, 20)).priority = 1;
  EXPECT_EQ(openAfterFilling(board, {}), 0);
  EXPECT_EQ(openAfterFilling(board, {}, {.draft = true}), 0);
}

TEST(Pours, AHatchHasLessCopperAndStillConnects) {
  Board board = twoPadsInAPour();
  board.zones[0].hatchWidth = mm(0.5);
  board.zones[0].hatchGap = mm(1.5);
  EXPECT_LT(geo::areaOf(fillZones(Rules(board), {}).at(0).polygon), 0.6 * 400e12);
  EXPECT_EQ(openAfterFilling(board, {}), 0);
}

TEST(Pours, KeepTheirClearanceFromAnyWiring) {
  const Board board = twoPadsInAPour();
  Random random(5);
  const auto anywhere = [&] { return at(1 + 18 * random.unit(), 1 + 18 * random.unit()); };
  for (int round = 0; round < 20; ++round) {
    Wiring wiring;
    for (int i = 0; i < 6; ++i) {
      wiring.tracks.push_back(track(Signal, anywhere(), anywhere()));
      wiring.vias.push_back(via(Signal, anywhere()));
    }
    for (const Fill& fill : fillZones(Rules(board), wiring, {.keepIslands = true})) {
      const geo::PolygonIndex copper(std::span(&fill.polygon, 1));
      for (const Item& item : itemsOf(wiring)) ASSERT_FALSE(copper.touches(item.shape, mm(0.2) - 1));
    }
  }
}

TEST(Pours, DoNotJoinAPadThatIsAllHole) {
  Board board = twoPadsInAPour();
  Pad& pad = board.pads[0];
  pad.surface = false;
  pad.copper = {{everyLayer, geo::disc(pad.at, mm(1.5))}};
  for (const bool draft : {false, true}) {
    pad.hole = geo::disc(pad.at, mm(1.4));
    EXPECT_EQ(openAfterFilling(board, {}, {.draft = draft}), 0);
    pad.hole = geo::disc(pad.at, mm(1.5));
    EXPECT_EQ(openAfterFilling(board, {}, {.draft = draft}), 1);
  }
}

TEST(Pours, BridgeAShortNeckThatIsJustTooThinButDraftsDoNotRelyOnIt) {
  const Board board = twoPadsInAPour();
  EXPECT_EQ(openAfterFilling(board, wallWithNeck(0.19)), 0);
  EXPECT_EQ(openAfterFilling(board, wallWithNeck(0.19), {.draft = true}), 1);
  EXPECT_EQ(openAfterFilling(board, wallWithNeck(0.12)), 1);
}

TEST(Pours, KeepAllIslandsOfAZoneThatReachesNoPad) {
  Board board = bareBoard();
  addZone(board, Ground, layerBit(0));
  EXPECT_EQ(fillZones(Rules(board), wallWithNeck(-1)).size(), 2U);
}

TEST(Pours, UseTheSpokesThatAPadDraws) {
  Board board = twoPadsInAPour();
  board.pads[0].spokeTemplates = {{at(4, 10), at(4, 12)}};
  const Fill fill = fillZones(Rules(board), {}).at(0);
  EXPECT_TRUE(geo::contains(fill.polygon, at(4, 10.65)));
  EXPECT_FALSE(geo::contains(fill.polygon, at(4.65, 10)));
}

TEST(Pours, RankARuleBelowAPadsOwnConnectionAndAboveItsParts) {
  Board board = twoPadsInAPour();
  board.customRules = {{"off",
                        everyLayer,
                        {},
                        {{.kind = ConstraintKind::zoneConnection, .connection = ZoneConnection::none}}}};
  for (Pad& pad : board.pads) pad.partZoneConnection = ZoneConnection::solid;
  EXPECT_EQ(openAfterFilling(board, {}), 1);
  for (Pad& pad : board.pads) pad.zoneConnection = ZoneConnection::solid;
  EXPECT_EQ(openAfterFilling(board, {}), 0);
}

TEST(Pours, TakeTheGapAndTheSpokesWidthFromRules) {
  Board board = twoPadsInAPour();
  board.customRules = {
      {"wide",
       everyLayer,
       {},
       {{ConstraintKind::thermalGap, mm(1)}, {ConstraintKind::spokeWidth, std::nullopt, mm(0.8)}}}};
  const Fill fill = fillZones(Rules(board), {}).at(0);
  EXPECT_TRUE(geo::contains(fill.polygon, at(5.3, 10.35)));
  EXPECT_FALSE(geo::contains(fill.polygon, at(5.3, 10.45)));
}

TEST(Pours, DrawTheSpokesOfStackedPadsIntoTheOpenOnlyLeftAndDown) {
  Board board = bareBoard();
  addPad(board, Ground, 4, 10);
  addPad(board, Ground, 4, 10);
  addZone(board, Ground, layerBit(0), area(3.25, 9.25, 4.75, 10.75));
  const Fill fill = fillZones(Rules(board), {}).at(0);
  for (const Point p : {at(3.35, 10), at(4, 10.65)}) EXPECT_TRUE(geo::contains(fill.polygon, p));
  for (const Point p : {at(4.65, 10), at(4, 9.35)}) EXPECT_FALSE(geo::contains(fill.polygon, p));
}

TEST(Pours, CloseInOnAPadWhoseUnusedRingIsRemoved) {
  Board board = twoPadsInAPour();
  Pad& pad = addPad(board, Signal, 10, 5);
  pad.surface = false;
  pad.hole = geo::disc(pad.at, mm(0.4));
  pad.optionalLayers = layerBit(0);
  const auto pouredBeside = [&](const Wiring& wiring) {
    return geo::contains(fillZones(Rules(board), wiring).at(0).polygon, at(10.5, 5));
  };
  EXPECT_TRUE(pouredBeside({}));
  EXPECT_FALSE(pouredBeside({{track(Signal, at(10, 5), at(8, 5))}}));
}

TEST(Thermals, AStarvedPadGetsATrackWhereNoSpokeRuns) {
  Board board = twoPadsInAPour();
  board.limits.thermalSpokes = 2;
  const Rules rules(board);
  Wiring wiring{{}, {via(Signal, at(2.6, 10)), via(Signal, at(4, 8.6)), via(Signal, at(4, 11.4))}};
  wiring.fills = fillZones(rules, wiring);
  Obstacles obstacles(rules, wiring);
  ASSERT_EQ(ThermalSurvey(obstacles, wiring).starved().size(), 1U);
  feedStarvedPads(obstacles, wiring, std::vector<bool>(board.nets.size(), true));
  ASSERT_EQ(wiring.tracks.size(), 1U);
  EXPECT_NE(wiring.tracks[0].b.y, mm(10));
  EXPECT_TRUE(ThermalSurvey(obstacles, wiring).starved().empty());
  EXPECT_TRUE(findViolations(board, wiring).empty());
}

}  // namespace
}  // namespace tollway::pcb::sample
