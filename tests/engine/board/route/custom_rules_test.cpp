#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "engine/board/check/check.hpp"
#include "tests/io/kicad/boards.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

/// The sample board under a KiCad rule file, with a rule area named "middle" across it from x = 8 to 12.
Board boardUnder(const std::string& rules) {
  Board board = bareBoard();
  board.customRules =
      io::kicad::parsed(io::kicad::boardWith(""), "{}", "(version 1)" + rules).board.customRules;
  board.keepOuts.push_back(
      {"middle", everyLayer, geo::rectangle({at(8, -1), at(12, 21)}), false, false, false});
  return board;
}

std::string ruleInTheMiddle(const std::string& clauses) {
  return "(rule r (condition \"A.intersectsArea('middle')\") " + clauses + ")";
}

/// The check must find nothing, and the router must not have needed it to get there.
Wiring routedCleanly(const Board& board) {
  Monitor monitor;
  auto [result, outcome] = route(board, Settings{}, monitor);
  EXPECT_TRUE(outcome.legal());
  EXPECT_EQ(outcome.counters.at("removed_by_check"), 0);
  for (const Violation& violation : checkBoard(board, result.wiring).violations)
    ADD_FAILURE() << violation.message;
  return result.wiring;
}

Coord widthAt(const Wiring& wiring, double x) {
  for (const Track& each : wiring.tracks)
    if (std::min(each.a.x, each.b.x) <= mm(x) && mm(x) <= std::max(each.a.x, each.b.x)) return each.width;
  return 0;
}

TEST(RuleForAnArea, WidensATrackThereAndNowhereElse) {
  Board board = boardUnder(ruleInTheMiddle("(constraint track_width (min 1mm))"));
  addPad(board, Signal, 2, 10);
  addPad(board, Signal, 18, 10);
  const Wiring wiring = routedCleanly(board);
  EXPECT_EQ(widthAt(wiring, 10), mm(1));
  EXPECT_EQ(widthAt(wiring, 4), mm(0.2));
  EXPECT_EQ(widthAt(wiring, 16), mm(0.2));
}

TEST(RuleForAnArea, LeavesATightGapOutsideItOpen) {
  Board board = boardUnder(ruleInTheMiddle("(constraint clearance (min 2mm))"));
  addPad(board, Signal, 2, 10);
  addPad(board, Ground, 2, 11.3);
  addPad(board, Signal, 18, 10);
  addPad(board, Ground, 18, 11.3);
  routedCleanly(board);
}

TEST(RuleForAnArea, LetsATrackThroughAGapInsideIt) {
  Board board = boardUnder(ruleInTheMiddle("(constraint clearance (min 0.1mm))"));
  addPad(board, Signal, 2, 10);
  addPad(board, Signal, 18, 10);
  // A wall on both layers, with a gap of 0.5 mm where the class needs 0.6.
  for (const Box& half : {Box{at(9.5, -1), at(10.5, 9.75)}, Box{at(9.5, 10.25), at(10.5, 21)}})
    board.pads.push_back(
        {.at = half.centre(), .copper = {{board.allLayers(), geo::rectangle(half)}}, .surface = true});
  routedCleanly(board);
}

TEST(RuleForAnArea, SendsATrackUnderTheAreaThatDisallowsIt) {
  Board board = boardUnder(ruleInTheMiddle("(layer F.Cu) (constraint disallow track)"));
  addPad(board, Signal, 2, 10);
  addPad(board, Signal, 18, 10);
  EXPECT_EQ(routedCleanly(board).vias.size(), 2);
}

TEST(RuleOnCorners, IsKeptOnANetThatBranchesAndBends) {
  for (const char* constraint : {"track_angle (min 135)", "track_angle (min 150)",
                                 "track_segment_length (min 1mm)", "track_segment_length (max 3mm)"}) {
    SCOPED_TRACE(constraint);
    Board board = boardUnder(fmt::format("(rule r (constraint {}))", constraint));
    for (const auto& [x, y] : {std::pair{2.0, 2.0}, {18.0, 2.3}, {10.0, 17.0}}) addPad(board, Signal, x, y);
    addPad(board, Ground, 10, 2);
    routedCleanly(board);
  }
}

TEST(RuleForAnArea, OnNarrowTracksLetsAWideOneThrough) {
  Board board = boardUnder(
      "(rule r (condition \"A.intersectsArea('middle') && A.Width < 0.15mm\") (constraint disallow track))");
  addPad(board, Signal, 2, 10);
  addPad(board, Signal, 18, 10);
  EXPECT_EQ(routedCleanly(board).tracks.size(), 1);
}

TEST(RuleForTwoAreas, HoldsWhereTheyOverlap) {
  for (const char* constraint : {"disallow track", "track_width (min 0.6mm)"}) {
    Board board = boardUnder(fmt::format(
        "(rule r (condition \"A.intersectsArea('middle') && A.intersectsArea('band')\") (constraint {}))",
        constraint));
    board.keepOuts.push_back(
        {"band", everyLayer, geo::rectangle({at(7, 9), at(13, 11)}), false, false, false});
    board.keepOuts.front().shape = geo::rectangle({at(9, 7), at(11, 13)});
    addPad(board, Signal, 2, 10);
    addPad(board, Signal, 18, 10);
    routedCleanly(board);
  }
}

TEST(RuleOnClearance, HoldsBetweenATiedNetAndTheTiesOtherPad) {
  Board board = boardUnder("(rule r (condition \"A.NetName == 'SIG'\") (constraint clearance (min 1mm)))");
  addPad(board, Signal, 2, 10, 0);
  addPad(board, Signal, 14, 10, 0);
  addPad(board, Ground, 11, 10, 0);
  board.pads[PadId{1}].tiedNets = board.pads[PadId{2}].tiedNets = {Signal, Ground};
  routedCleanly(board);
}

TEST(NetTieOnAnotherPad, IsReachedAtItsRim) {
  Board board = boardUnder("");
  addPad(board, Signal, 2, 10);
  addPad(board, Ground, 14.013, 10.037);
  const Point edge{board.pads[PadId{1}].bounds().low.x, mm(10.037)};
  Pad& tie = addPad(board, Signal, 0, 0);
  tie.at = edge - Point{mm(0.16), 0};
  tie.copper.front().shape = geo::disc(tie.at, mm(0.3));
  Monitor monitor;
  const auto [result, outcome] = route(board, Settings{}, monitor);
  for (const OpenConnection& open : result.open) ADD_FAILURE() << open.reason;
}

TEST(RuleOnAPairsGap, IsKeptOnTheWayToPadsThatLieFarApart) {
  Board board = boardUnder("(rule r (constraint diff_pair_gap (min 0.2mm) (opt 0.25mm) (max 0.3mm)))");
  for (const auto& [x, y, apart] : {std::array{2.0, 3.0, 1.5}, {17.0, 14.0, 2.54}}) {
    addPad(board, Plus, x, y);
    addPad(board, Minus, x, y + apart);
  }
  routedCleanly(board);
}

TEST(RuleOnVias, LeavesAConnectionOpenRatherThanBreakIt) {
  Board board = boardUnder("(rule few (constraint via_count (max 0)))");
  addPad(board, Signal, 2, 10, 0);
  addPad(board, Signal, 18, 10, 1);
  Monitor monitor;
  const auto [result, outcome] = route(board, Settings{}, monitor);
  EXPECT_TRUE(result.wiring.vias.empty());
  EXPECT_EQ(outcome.unrouted, 1);
}

TEST(RuleOnLengths, ThatCannotBeMetLeavesTheConnectionOpen) {
  Board board = boardUnder("(rule short (constraint length (max 5mm)))");
  addPad(board, Signal, 2, 10);
  addPad(board, Signal, 18, 10);
  Monitor monitor;
  const Outcome outcome = route(board, Settings{}, monitor).outcome;
  EXPECT_EQ(outcome.status, Status::Incomplete);
  EXPECT_EQ(outcome.wirelength, 0);
  EXPECT_THAT(outcome.findings.front().message, ::testing::HasSubstr("allows 5 mm"));
}

TEST(RuleThatCannotBeHonoured, MakesTheResultIncomplete) {
  Board board = bareBoard();
  board.unhonoured.emplace_back("a rule");
  addPad(board, Signal, 2, 10);
  addPad(board, Signal, 18, 10);
  Monitor monitor;
  EXPECT_EQ(route(board, Settings{}, monitor).outcome.status, Status::Incomplete);
}

}  // namespace
}  // namespace tollway::pcb::sample
