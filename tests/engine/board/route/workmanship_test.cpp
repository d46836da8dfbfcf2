#include <gmock/gmock.h>

#include "engine/api/run.hpp"
#include "engine/base/error.hpp"
#include "engine/base/random.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/intent/intent.hpp"
#include "tests/support/parts.hpp"

namespace tollway::pcb::sample {
namespace {

/// What was asked for must be done, with no fault, and with nothing taken out by the router's own check.
Result<BoardResult> wellRouted(const Board& board, const Settings& settings = {}) {
  Monitor monitor;
  Result<BoardResult> made = route(board, settings, monitor);
  EXPECT_TRUE(made.outcome.legal());
  EXPECT_EQ(made.outcome.counters["removed_by_check"], 0);
  EXPECT_THAT(findViolations(board, made.wiring.wiring), testing::IsEmpty());
  return made;
}

Coord widestAt(const Wiring& wiring, Point place) {
  Coord widest = 0;
  for (const Track& each : wiring.tracks)
    if (geo::closerThan(each.a, each.b, place, mm(0.05))) widest = std::max(widest, each.width);
  return widest;
}

bool hasCopperIn(const Wiring& wiring, BoardNetId net, const Box& box, LayerMask layers = everyLayer) {
  return std::ranges::any_of(
      itemsOf(wiring),
      [&](const Item& item) {
        return item.net == net && (item.layers & layers) != 0 &&
               geo::touches(item.shape, geo::rectangle(box));
      });
}

Board twoRows(const std::vector<std::string>& nets) {
  Board board = bareBoard();
  addPart(board, "J1", nets, at(2, 4), at(0, 4), at(0.6, 0.6));
  addPart(board, "U1", nets, at(18, 4), at(0, 4), at(0.6, 0.6));
  board.pairs = pairsByName(board.nets);
  return board;
}

TEST(SupplyTracks, AreWideButNoWiderThanTheirPadsAndOnlyIfGuessingIsOn) {
  const Board board = twoRows({"+5V", "SIG"});
  const Wiring wiring = wellRouted(board).wiring.wiring;
  EXPECT_EQ(widestAt(wiring, at(10, 4)), mm(1.2));
  EXPECT_LE(widestAt(wiring, at(2, 4)), mm(0.6));
  EXPECT_EQ(widestAt(wiring, at(10, 8)), mm(0.2));
  Settings plain;
  plain.board.guess = false;
  EXPECT_EQ(widestAt(wellRouted(board, plain).wiring.wiring, at(10, 4)), mm(0.2));
}

TEST(SupplyTracks, NamedPlusAndMinusAreNoPair) {
  const BoardResult result = wellRouted(twoRows({"V+", "V-"})).wiring;
  EXPECT_THAT(result.pairs, testing::IsEmpty());
  EXPECT_NEAR(geo::millimetres(lengthOf(result.wiring)), 32, 0.01);
}

TEST(SupplyTracks, TakeTheWidthAndTheViasOfAStatedCurrent) {
  Board board = bareBoard();
  addPart(board, "J1", {"MOT"}, at(3, 10), {}, at(2, 2));
  board.pads[addPart(board, "J2", {"MOT"}, at(17, 10), {}, at(2, 2))].copper[0].layers = 2;
  Settings settings;
  settings.board.currents = {{"MOT", 3}};
  const Wiring wiring = wellRouted(board, settings).wiring.wiring;
  EXPECT_THAT(wiring.tracks, testing::Each(testing::Field(&Track::width, testing::Ge(mm(1.37)))));
  EXPECT_EQ(wiring.vias.size(), 3);
}

TEST(SupplyTracks, FailWithTooFewViasForAStatedCurrent) {
  Board board = bareBoard();
  addPart(board, "J1", {"MOT"}, at(3, 10), {}, at(2, 2));
  board.pads[addPart(board, "J2", {"MOT"}, at(17, 10), {}, at(2, 2))].copper[0].layers = 2;
  for (const Box& box : {Box{at(0, 0), at(9.4, 20)}, Box{at(10.6, 0), at(20, 20)}, Box{at(0, 0), at(20, 9.4)},
                         Box{at(0, 10.6), at(20, 20)}})
    board.keepOuts.push_back({.layers = everyLayer, .shape = geo::rectangle(box), .noTracks = false});
  Settings settings;
  settings.board.currents = {{"MOT", 3}};
  Monitor monitor;
  const Outcome outcome = route(board, settings, monitor).outcome;
  EXPECT_EQ(outcome.unrouted, 0);
  EXPECT_FALSE(outcome.legal());
  EXPECT_THAT(outcome.findings, testing::Contains(testing::Field(
                                    &Finding::message, testing::StartsWith("too_few_vias: MOT needs 3"))));
}

TEST(SupplyTracks, LeaveAPourThePassageThatItNeeds) {
  Board board = bareBoard();
  addPart(board, "J1", {"+5V", "GND"}, at(1, 18.6), at(0, -8));
  addPart(board, "U1", {"+5V"}, at(18.6, 18.6));
  addPart(board, "U2", {"GND"}, at(19, 2));
  addZone(board, Ground, 1);
  EXPECT_GT(widestAt(wellRouted(board).wiring.wiring, at(10, 18.6)), mm(0.5));
}

TEST(StatedWidths, WidenTracksThatAreThereUnlessTheyAreLocked) {
  Board board = twoRows({"A", "B", "C"});
  for (int i = 0; i < 3; ++i) {
    board.wiring.tracks.push_back(track(board.pads[i].net, board.pads[i].at, board.pads[i + 3].at));
    board.wiring.tracks.back().source = i;
  }
  board.wiring.tracks[1].locked = true;
  Settings settings;
  settings.board.widths = {{"A", 0.8}, {"B", 0.8}};
  const BoardResult result = wellRouted(board, settings).wiring;
  EXPECT_EQ(widestAt(result.wiring, at(10, 4)), mm(0.8));
  EXPECT_THAT(result.wiring.tracks, testing::IsSupersetOf({board.wiring.tracks[1], board.wiring.tracks[2]}));
  EXPECT_THAT(result.narrowings, testing::ElementsAre(testing::Field(&NeckDown::net, board.pads[1].net)));
}

TEST(DecouplingCapacitors, GetATrackToTheirPinAndViasCloseBy) {
  Board board = bareBoard();
  addPart(board, "U1", {"+5V", "GND"}, at(8, 9));
  const PadId capacitor = addPart(board, "C1", {"+5V", "GND"}, at(10.5, 9));
  addPart(board, "J1", {"+5V", "GND"}, at(2, 9));
  addZone(board, Ground, 2);
  const Wiring wiring = wellRouted(board).wiring.wiring;
  for (const double y : {9, 11}) EXPECT_GT(widestAt(wiring, at(9.25, y)), 0) << y;
  const Shape& grounded = board.pads[capacitor + 1].copper[0].shape;
  double nearest = 1e18;
  for (const Via& each : wiring.vias) nearest = std::min(nearest, geo::distance(each.shape(), grounded));
  EXPECT_THAT(geo::millimetres(nearest), testing::AllOf(testing::Ge(0.1), testing::Le(0.4)));
}

TEST(Pours, AreStitchedUnlessThatIsSwitchedOffOrTheFileHidesLettering) {
  Board board = twoRows({"SIG", "GND"});
  addZone(board, Ground, 3);
  const auto farthestFromVia = [](const Wiring& wiring) {
    double farthest = 0;
    for (const Point corner : {at(1, 1), at(19, 1), at(1, 19), at(19, 19)}) {
      double nearest = 1e18;
      for (const Via& each : wiring.vias) nearest = std::min(nearest, geo::distance(each.at, corner));
      farthest = std::max(farthest, nearest);
    }
    return geo::millimetres(farthest);
  };
  EXPECT_LT(farthestFromVia(wellRouted(board).wiring.wiring), 9);
  Settings settings;
  settings.board.stitchPours = false;
  EXPECT_GT(farthestFromVia(wellRouted(board, settings).wiring.wiring), 9);
  board.hidesArt = true;
  EXPECT_FALSE(wellRouted(board).outcome.settingsUsed.has("board.stitch_pours"));
  EXPECT_GT(farthestFromVia(wellRouted(board).wiring.wiring), 9);
}

/// SIG's straight way is up the line x = 10.
Board crossedAtTen() {
  Board board = bareBoard();
  addPart(board, "J1", {"SIG", "SIG"}, at(10, 1), at(0, 18));
  return board;
}

/// The spoke of such a pad ends beside the pour, between its own thermal gap and that of its neighbour.
TEST(Pours, ThatOnlySeemToReachAPadAreJoinedToItByATrack) {
  for (double apart = 1.0; apart < 1.2; apart += 0.02) {
    Board board = bareBoard();
    addPart(board, "J1", {"GND", "SIG"}, at(10, 10), at(0.8, 0), at(0.6, 1.45));
    const PadId shield = addPart(board, "J2", {"GND"}, at(10 - apart, 10.9), {}, at(1, 2.1));
    board.pads[shield].copper[0].shape = geo::stroke(at(10 - apart, 10.35), at(10 - apart, 11.45), mm(1));
    addPart(board, "J3", {"SIG"}, at(15, 5));
    Zone& zone = addZone(board, Ground, 1, area(1, 1, 10.2, 11.9));
    zone.minThickness = mm(0.1524);
    zone.thermalGap = zone.spokeWidth = mm(0.254);
    board.keepOuts.push_back(
        {.layers = 1, .shape = geo::rectangle({at(9.9, 8), at(11, 9.2)}), .noTracks = false});
    Monitor monitor;
    EXPECT_EQ(route(board, {}, monitor).outcome.unrouted, 0) << apart;
  }
}

TEST(QuietAreas, KeepTracksFromUnderACrystalUnlessThereIsNoOtherWay) {
  Board board = crossedAtTen();
  addPart(board, "Y1", {"XI", "XO"}, at(8, 10), at(4, 0), at(1.5, 2));
  addPart(board, "U1", {"XI", "XO"}, at(8, 13), at(4, 0));
  const Box under{at(9, 9), at(11, 11)};
  EXPECT_FALSE(hasCopperIn(wellRouted(board).wiring.wiring, Signal, under));
  for (const Box& beside : {Box{at(0, 9), at(7.5, 11)}, Box{at(12.5, 9), at(20, 11)}})
    board.keepOuts.push_back({"wall", everyLayer, geo::rectangle(beside)});
  board.keepOuts.push_back({"back", 2, geo::rectangle({at(0, 0), at(20, 20)})});
  EXPECT_TRUE(hasCopperIn(wellRouted(board).wiring.wiring, Signal, under));
}

TEST(QuietAreas, KeepTracksFromAroundAFiducial) {
  const auto isPassedClosely = [](const std::string& reference, bool sizeIsStated) {
    Board board = crossedAtTen();
    Pad& dot = board.pads[addPart(board, reference, {"x"}, at(11.6, 10), {}, at(2, 2))];
    dot.net = noNet;
    if (!sizeIsStated) dot.size = {};
    return hasCopperIn(wellRouted(board).wiring.wiring, Signal, {at(9.5, 9.9), at(10.6, 10.1)}, 1);
  };
  EXPECT_TRUE(isPassedClosely("TP1", true));
  EXPECT_FALSE(isPassedClosely("FID1", true));
  EXPECT_FALSE(isPassedClosely("FID1", false));
}

TEST(QuietAreas, KeepTracksFromBetweenEdgeFingers) {
  Board board = crossedAtTen();
  const PadId first = addPart(board, "P1", {"a", "b", "c", "d"}, at(7, 5), at(2, 0), at(1, 4));
  const Box between{at(7, 3), at(13, 7)};
  EXPECT_TRUE(hasCopperIn(wellRouted(board).wiring.wiring, Signal, between, 1));
  for (int i = 0; i < 4; ++i) board.pads[first + i].contact = true;
  EXPECT_FALSE(hasCopperIn(wellRouted(board).wiring.wiring, Signal, between, 1));
}

TEST(QuietAreas, DoNotTakeAShieldsFrameForEdgeFingers) {
  Board board = crossedAtTen();
  const PadId first = addPart(board, "J9", {"a", "b", "c"}, at(3, 4), at(0, 6), at(1, 4));
  for (int i = 0; i < 3; ++i) board.pads[first + i].contact = true;
  EXPECT_THAT(intentOf(board, {}).edgeContacts, testing::IsEmpty());
  const PadId row = addPart(board, "P1", {"d", "e", "f"}, at(14, 3), at(2, 0), at(1, 4));
  for (int i = 0; i < 3; ++i) board.pads[row + i].contact = true;
  EXPECT_THAT(intentOf(board, {}).edgeContacts, testing::ElementsAre(board.pads[row].part));
}

TEST(Spreading, TakesATrackAwayFromAPadThatItPasses) {
  Board board = crossedAtTen();
  const Shape obstacle = board.pads[addPart(board, "H1", {"x"}, at(10, 10), {}, at(3, 3))].copper[0].shape;
  double nearest = 1e18;
  for (const Item& item : itemsOf(wellRouted(board).wiring.wiring))
    nearest = std::min(nearest, geo::distance(item.shape, obstacle));
  EXPECT_GT(geo::millimetres(nearest), 0.35);
}

TEST(Buses, PassAnObstacleOnOneSideWhereNoChannelOverflows) {
  const std::vector<std::string> nets{"D0", "D1", "D2", "D3"};
  int partedWithoutGuess = 0;
  for (const double half : {14, 15, 16, 17}) {
    Board board = bareBoard();
    setOutline(board, area(0, 0, 80, 80));
    addPart(board, "U1", nets, at(5, 37));
    addPart(board, "U2", nets, at(75, 37));
    board.keepOuts.push_back(
        {"cut", everyLayer, geo::rectangle(Box{at(40, 40), at(40, 40)}.grown(mm(half)))});
    const auto isParted = [&](const Wiring& wiring) {
      const auto above = [&](const std::string& net) {
        return hasCopperIn(wiring, netNamed(board, net), {at(39, 0), at(41, 40)});
      };
      return std::ranges::any_of(nets, above) && !std::ranges::all_of(nets, above);
    };
    Result<BoardResult> made = wellRouted(board);
    if (made.outcome.counters["channel_overflow_at_first"] > 0) continue;
    EXPECT_FALSE(isParted(made.wiring.wiring)) << half;
    Settings plain;
    plain.board.guess = false;
    partedWithoutGuess += isParted(wellRouted(board, plain).wiring.wiring) ? 1 : 0;
  }
  EXPECT_GT(partedWithoutGuess, 0);
}

TEST(PartOfABoard, IsASuccessOnceThatPartIsRouted) {
  Board board = twoRows({"A", "B"});
  addPart(board, "R1", {"B"}, at(10, 16));
  Settings byPart;
  byPart.board.parts = {"R?"};
  Result<BoardResult> made = wellRouted(board, byPart);
  EXPECT_THAT(made.wiring.wiring.tracks, testing::Each(testing::Field(&Track::net, netNamed(board, "B"))));
  EXPECT_EQ(made.outcome.counters["left_out"], 1);
  Settings byRegion;
  byRegion.board.region = "0, 6, 20, 10";
  made = wellRouted(board, byRegion);
  EXPECT_EQ(made.outcome.wirelength, 16);
  EXPECT_EQ(made.outcome.counters["left_out"], 2);
  for (const char* wrong : {"0,6,20", "0,6,20,10,3", "a,b,c,d", "100,100,110,110", "0,0,1e30,9"}) {
    byRegion.board.region = wrong;
    EXPECT_THROW(wellRouted(board, byRegion), Error) << wrong;
  }
}

TEST(PartOfABoard, FailsIfItCutsThePourOfANetThatWasWhole) {
  Board board = bareBoard();
  addPart(board, "J1", {"SIG", "SIG"}, at(10, 0.6), at(0, 18.8));
  addPart(board, "J2", {"GND", "GND"}, at(3, 10), at(14, 0));
  addZone(board, Ground, 1);
  Settings settings;
  settings.nets = {"SIG"};
  settings.layers = {"F.Cu"};
  Monitor monitor;
  const auto [result, outcome] = route(board, settings, monitor);
  EXPECT_FALSE(outcome.legal());
  EXPECT_THAT(result.open, testing::ElementsAre(testing::Field(&OpenConnection::net, Ground)));
}

TEST(FanOut, GivesEachPadOfAFinePitchPartAViaAndStops) {
  Board board = bareBoard();
  const std::vector<std::string> nets{"a", "b", "c", "d", "e", "f", "g", "h"};
  addPart(board, "U1", nets, at(6, 8), at(0, 0.5), at(1.2, 0.25));
  addPart(board, "J1", nets, at(18, 3));
  Settings settings;
  settings.board.fanOut = {"U1"};
  Result<BoardResult> made = wellRouted(board, settings);
  EXPECT_EQ(made.wiring.wiring.vias.size(), nets.size());
  EXPECT_LT(made.outcome.wirelength, 3 * nets.size());
  EXPECT_EQ(made.outcome.counters["left_out"], nets.size());
}

TEST(FanOut, FailsIfItCutsThePourOfANetThatWasWhole) {
  Board board = bareBoard();
  addPart(board, "U1", {"SIG"}, at(10, 10), {}, at(0.3, 0.3));
  addPart(board, "J1", {"SIG"}, at(10, 2));
  for (const double x : {3.0, 17.0})
    board.pads[addPart(board, "J2", {"GND"}, at(x, 10))].copper[0].layers = 2;
  addZone(board, Ground, 2, area(1, 9.6, 19, 10.4));
  for (const Box& box : {Box{at(0, 0), at(20, 9.5)}, Box{at(0, 10.5), at(20, 20)}})
    board.keepOuts.push_back({.layers = everyLayer, .shape = geo::rectangle(box), .noTracks = false});
  Settings settings;
  settings.board.fanOut = {"U1"};
  Monitor monitor;
  const auto [result, outcome] = route(board, settings, monitor);
  EXPECT_FALSE(outcome.legal());
  EXPECT_THAT(result.open, testing::ElementsAre(testing::Field(&OpenConnection::net, Ground)));
}

TEST(FanOut, LetsBallsOfOneNetShareAViaWhereThereAreTooFewPlaces) {
  Board board = bareBoard();
  for (int row = 0; row < 4; ++row)
    addPart(board, "U" + std::to_string(row), std::vector<std::string>(4, "GND"), at(7, 7 + 1.08 * row),
            at(1.08, 0), at(0.5, 0.5));
  board.limits.holeToHole = mm(0.25);
  setOutline(board, area(6.5, 6.5, 10.74, 10.74));
  Settings settings;
  settings.board.fanOut = {"U*"};
  EXPECT_LE(wellRouted(board, settings).wiring.wiring.vias.size(), 9);
}

TEST(Workmanship, BreaksNoRuleAndLosesNoConnectionOnRandomBoards) {
  const std::vector<std::string> names{"GND", "+5V", "GND", "+3V3", "a", "b", "c"};
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    Board board = bareBoard();
    board.limits.thermalSpokes = 2;
    for (int place = 0; place < 16; ++place) {
      const std::string reference = std::array{"C", "U", "R", "J"}[random.below(4)] + std::to_string(place);
      addPart(board, reference, {names[random.below(7)], names[random.below(7)]},
              at(3, 2) + Point{mm(4.6) * (place % 4), mm(4.6) * (place / 4)}, at(0, 1.8));
    }
    addZone(board, Ground, 1 + random.below(3));
    SCOPED_TRACE(seed);
    wellRouted(board);
  }
}

}  // namespace
}  // namespace tollway::pcb::sample
