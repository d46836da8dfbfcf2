#include <gmock/gmock.h>

#include "engine/board/check/check.hpp"
#include "engine/board/rules/obstacles.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

Board boardUnder(Constraint constraint, Condition condition = {}) {
  Board board = bareBoard();
  board.customRules = {{"r", everyLayer, std::move(condition), {std::move(constraint)}}};
  return board;
}

Condition callOf(const std::string& function, const std::vector<std::string>& arguments) {
  Condition call{Condition::Op::call, function};
  for (const std::string& argument : arguments) call.operands.push_back({Condition::Op::text, argument});
  return call;
}

std::vector<std::string> errorKinds(const Board& board, const Wiring& wiring) {
  std::vector<std::string> kinds;
  for (const Violation& violation : checkBoard(board, wiring).violations)
    if (violation.error) kinds.push_back(violation.kind);
  return kinds;
}

TEST(BoardConstraints, AnglesCountOutsidePads) {
  Board board = boardUnder({ConstraintKind::trackAngle, 135});
  const Track first = track(Signal, at(2, 5), at(5, 5));
  EXPECT_THAT(errorKinds(board, {{first, track(Signal, at(5, 5), at(8, 8))}}), IsEmpty());
  const Wiring square{{first, track(Signal, at(5, 5), at(5, 8))}};
  EXPECT_THAT(errorKinds(board, square), ElementsAre("track_angle"));
  addPad(board, Signal, 5, 5);
  EXPECT_THAT(errorKinds(board, square), IsEmpty());
}

TEST(BoardConstraints, SegmentsAndViasAreMeasured) {
  const Wiring wiring{{track(Signal, at(2, 5), at(2.5, 5))}, {via(Signal, at(2, 5))}};
  EXPECT_THAT(errorKinds(boardUnder({ConstraintKind::segmentLength, mm(1)}), wiring),
              ElementsAre("track_segment_length"));
  EXPECT_THAT(errorKinds(boardUnder({.kind = ConstraintKind::viaCount, .max = 0}), wiring),
              ElementsAre("too_many_vias"));
  EXPECT_THAT(errorKinds(boardUnder({.kind = ConstraintKind::viaCount, .max = 1}), wiring), IsEmpty());
}

TEST(BoardConstraints, ALengthFollowsItsPathAndCountsDies) {
  Board board =
      boardUnder({ConstraintKind::length, mm(6.9), {}, mm(7.1)}, callOf("fromto", {"U1-1", "U1-2"}));
  board.parts = {{"U1"}};
  for (int i = 1; i <= 3; ++i) {
    Pad& pad = addPad(board, Signal, 5 * i, 5);
    pad.part = 0;
    pad.name = "U1." + std::to_string(i);
  }
  const Wiring wiring{{track(Signal, at(5, 5), at(10, 5)), track(Signal, at(10, 5), at(15, 5))}};
  EXPECT_THAT(errorKinds(board, wiring), ElementsAre("length_out_of_range"));
  board.pads[0].dieLength = mm(2);
  EXPECT_THAT(errorKinds(board, wiring), IsEmpty());
}

TEST(BoardConstraints, CreepageGoesRoundASlot) {
  Board board = boardUnder({ConstraintKind::creepage, mm(5)});
  const Wiring wiring{{track(Signal, at(8, 9), at(8, 11)), track(Ground, at(12, 9), at(12, 11))}};
  EXPECT_THAT(errorKinds(board, wiring), ElementsAre("creepage"));
  setOutline(board, geo::subtract(area(0, 0, 20, 20), area(9.5, 5, 10.5, 15)));
  EXPECT_THAT(errorKinds(board, wiring), IsEmpty());
}

TEST(BoardConstraints, PhysicalClearancesHoldWithinANet) {
  const Wiring wiring{{track(Signal, at(2, 5), at(8, 5))}, {via(Signal, at(5, 5.7))}};
  EXPECT_THAT(errorKinds(boardUnder({ConstraintKind::physicalClearance, mm(0.4)}), wiring),
              ElementsAre("clearance"));
  EXPECT_THAT(errorKinds(boardUnder({ConstraintKind::physicalHoleClearance, mm(0.4)}), wiring), IsEmpty());
  EXPECT_THAT(errorKinds(boardUnder({ConstraintKind::physicalHoleClearance, mm(0.5)}), wiring),
              ElementsAre("hole_clearance"));
}

TEST(BoardConstraints, APairsGapMayStrayForItsUncoupledLength) {
  Board board = boardUnder({.kind = ConstraintKind::pairGap, .max = mm(0.3)});
  const Wiring wiring{{track(Plus, at(2, 5), at(8, 5)), track(Minus, at(2, 6), at(8, 6))}};
  EXPECT_THAT(errorKinds(board, wiring), ElementsAre("diff_pair_gap_out_of_range"));
  board.customRules[0].constraints.push_back({.kind = ConstraintKind::pairUncoupled, .max = mm(7)});
  EXPECT_THAT(errorKinds(board, wiring), IsEmpty());
  board.customRules[0].constraints.back().max = mm(5);
  EXPECT_THAT(errorKinds(board, wiring),
              ElementsAre("diff_pair_uncoupled_length_too_long", "diff_pair_gap_out_of_range"));
}

TEST(BoardConstraints, APairsGapCountsOnlyWhereItsTracksAreParallel) {
  const Board board = boardUnder({.kind = ConstraintKind::pairGap, .max = mm(0.3)});
  EXPECT_THAT(errorKinds(board, {{track(Plus, at(2, 5), at(8, 5)), track(Minus, at(2, 6), at(6, 10))}}),
              IsEmpty());
  EXPECT_THAT(errorKinds(board, {{track(Plus, at(2, 5), at(8, 5)), track(Minus, at(2, 6), at(8, 6.00001))}}),
              ElementsAre("diff_pair_gap_out_of_range"));
}

TEST(BoardConstraints, ARulesSeverityReplacesItsKindsUnlessThatIsIgnored) {
  Board board = boardUnder({ConstraintKind::trackWidth, mm(0.3)});
  const Wiring wiring{{track(Signal, at(2, 5), at(8, 5))}};
  board.limits.severities["track_width"] = Severity::warning;
  EXPECT_EQ(checkBoard(board, wiring).violations.size(), 1U);
  EXPECT_TRUE(checkBoard(board, wiring).accepted());
  board.customRules[0].severity = Severity::error;
  EXPECT_FALSE(checkBoard(board, wiring).accepted());
  board.limits.severities["track_width"] = Severity::ignore;
  EXPECT_THAT(checkBoard(board, wiring).violations, IsEmpty());
  EXPECT_EQ(Rules(board).trackWidth(Signal, 0).min, mm(0.3));
}

TEST(BoardConstraints, ATrackFitsOnlyAtAWidthThatItsPlaceAllows) {
  Board board = boardUnder({ConstraintKind::trackWidth, mm(0.3)}, callOf("enclosedbyarea", {"wide"}));
  board.keepOuts = {{"wide", layerBit(0), geo::rectangle({at(5, 5), at(9, 9)}), false, false, false}};
  const Rules rules(board);
  const Obstacles obstacles(rules);
  EXPECT_FALSE(obstacles.fits(track(Signal, at(6, 6), at(8, 6))));
  EXPECT_TRUE(obstacles.fits(track(Signal, at(6, 6), at(8.95, 6))));
  EXPECT_TRUE(obstacles.fits(track(Signal, at(6, 6), at(8, 6), 1)));
}

}  // namespace
}  // namespace tollway::pcb::sample
