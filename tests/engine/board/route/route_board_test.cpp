#include "engine/api/run.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "engine/board/check/check.hpp"
#include "tests/support/parts.hpp"

namespace tollway::pcb::sample {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

/// Routes the board, and has the board check confirm what the router says of it.
BoardResult routedAndChecked(const Board& board, const Settings& settings = {},
                             const Wiring* earlier = nullptr, int threads = 1) {
  Monitor monitor;
  BoardResult result;
  withThreads(threads, [&] {
    auto [made, outcome] = route(board, settings, monitor, earlier);
    // Otherwise the check below would only test the router's own filter.
    EXPECT_EQ(outcome.counters.at("removed_by_check"), 0);
    result = std::move(made);
  });
  const BoardVerdict verdict = checkBoard(board, result.wiring);
  for (const Violation& violation : verdict.violations) ADD_FAILURE() << violation.message;
  EXPECT_EQ(verdict.open.size(), result.open.size() + result.leftOut);
  return result;
}

Board boardOfLayers(int count) {
  Board board = bareBoard();
  board.layers.clear();
  for (int layer = 0; layer < count; ++layer) board.layers.push_back({"L" + std::to_string(layer)});
  board.classes[0].vias[0].bottom = count - 1;
  return board;
}

Pad& addSizedPad(Board& board, int net, Point place, Point size, Coord cornerRadius = 0) {
  Pad& pad = addPad(board, net, 0, 0);
  pad.at = place;
  pad.copper[0].shape = geo::placed(geo::roundedRectangle(size, cornerRadius), 0, place);
  return pad;
}

void addWall(Board& board, LayerMask layers, Point from, Point to) {
  board.keepOuts.push_back({.layers = layers, .shape = geo::rectangle(Box::around(from, to))});
}

/// Pads on a jittered grid, on both sides, in nets of three.
Board scatteredBoard(std::uint64_t seed) {
  Random random(seed);
  Board board = bareBoard();
  std::vector<BoardNetId> nets;
  for (int net = 0; net < 12; ++net) nets.insert(nets.end(), 3, netNamed(board, "net" + std::to_string(net)));
  random.shuffle(nets);
  for (int i = 0; i < std::ssize(nets); ++i) {
    const int row = i / 6;
    addPad(board, nets[i], 2 + 3 * (i % 6) + random.unit(), 2 + 3 * row + random.unit(),
           random.between(0, 1));
  }
  return board;
}

std::vector<Track> tracksOfNet(const Wiring& wiring, int net) {
  std::vector<Track> tracks;
  std::ranges::copy_if(wiring.tracks, std::back_inserter(tracks),
                       [&](const Track& t) { return t.net == net; });
  return tracks;
}

TEST(RouteBoard, JoinsTwoPadsInLineWithOneTrackBetweenTheirCentres) {
  Board board = bareBoard();
  addPad(board, Signal, 3.03, 7.77);
  addPad(board, Signal, 16.51, 7.77);
  const Wiring wiring = routedAndChecked(board).wiring;
  ASSERT_EQ(wiring.tracks.size(), 1);
  EXPECT_EQ((std::set{wiring.tracks[0].a, wiring.tracks[0].b}), (std::set{at(3.03, 7.77), at(16.51, 7.77)}));
  EXPECT_TRUE(wiring.vias.empty());
}

TEST(RouteBoard, CompletesScatteredNetsWithNoViaInAPad) {
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    const Board board = scatteredBoard(seed);
    const BoardResult result = routedAndChecked(board);
    EXPECT_TRUE(result.open.empty()) << "seed " << seed;
    for (const Via& placed : result.wiring.vias)
      for (const Pad& pad : board.pads)
        EXPECT_FALSE(geo::closerThan(pad.copper[0].shape, placed.at, placed.at, mm(0.3)));
  }
}

TEST(RouteBoard, GivesTheSameWiringOnAnyNumberOfThreads) {
  const Board board = scatteredBoard(9);
  const Wiring one = routedAndChecked(board).wiring;
  const Wiring three = routedAndChecked(board, {}, nullptr, 3).wiring;
  EXPECT_EQ(one.tracks, three.tracks);
  EXPECT_EQ(one.vias, three.vias);
}

TEST(RouteBoard, UsesFewerViasWhenTheyRankBeforeLength) {
  const auto routedBy = [](const char* first, const char* second) {
    Settings settings;
    settings.method = "minimax";
    settings.ranks = {"level", "overflow", first, second};
    const BoardResult result = routedAndChecked(scatteredBoard(4), settings);
    EXPECT_TRUE(result.open.empty());
    return result.wiring;
  };
  const Wiring viasFirst = routedBy("vias", "length");
  const Wiring lengthFirst = routedBy("length", "vias");
  EXPECT_LT(viasFirst.vias.size(), lengthFirst.vias.size());
  EXPECT_GT(lengthOf(viasFirst), lengthOf(lengthFirst));
}

TEST(RouteBoard, SaysSoWhenItsGridIsCoarserThanAskedFor) {
  Board board = bareBoard();
  board.edges.clear();
  setOutline(board, area(0, 0, 400, 0.8));
  addSizedPad(board, Signal, at(2, 0.4), at(0.3, 0.3));
  addSizedPad(board, Signal, at(4, 0.4), at(0.3, 0.3));
  EXPECT_THAT(routedAndChecked(board).warnings, ::testing::IsEmpty());
  Settings settings;
  settings.board.pitch = 0.012;
  EXPECT_THAT(routedAndChecked(board, settings).warnings,
              Contains(HasSubstr("too large for a routing grid of 0.012 mm")));
}

TEST(RouteBoard, LeavesOpenRatherThanCrossOnOneLayer) {
  Board board = boardOfLayers(1);
  addSizedPad(board, Signal, at(0.5, 10), at(1, 1));
  addSizedPad(board, Signal, at(19.5, 10), at(1, 1));
  addSizedPad(board, Ground, at(10, 0.5), at(1, 1));
  addSizedPad(board, Ground, at(10, 19.5), at(1, 1));
  EXPECT_EQ(routedAndChecked(board).open.size(), 1);
}

TEST(RouteBoard, ChangesLayersOnThirtyTwo) {
  Board board = boardOfLayers(32);
  addPad(board, Signal, 3, 3);
  addPad(board, Signal, 15, 12, 31);
  const BoardResult result = routedAndChecked(board);
  EXPECT_TRUE(result.open.empty());
  EXPECT_EQ(result.wiring.vias.size(), 1);
}

TEST(RouteBoard, LeavesPadsWhoseOwnAxisIsTheOnlyWayOut) {
  Board board = boardOfLayers(1);
  board.limits.trackWidth = mm(0.2);
  for (int pin = 0; pin < 6; ++pin) {
    const int net = netNamed(board, "pin" + std::to_string(pin));
    addSizedPad(board, net, at(9.013 + 0.4 * pin, 5.07), at(0.2, 1));
    addPad(board, net, 3 + 2.8 * pin, 15);
  }
  EXPECT_TRUE(routedAndChecked(board).open.empty());
}

TEST(RouteBoard, NarrowsAWideTrackOnlyAtAFinePadAndListsIt) {
  Board board = bareBoard();
  board.nets[Signal].width = mm(1);
  for (int pin = -2; pin <= 2; ++pin)
    addSizedPad(board, pin == 0 ? Signal : none, at(10 + 0.5 * pin, 4), at(0.3, 1.5));
  addSizedPad(board, Signal, at(10, 17), at(2, 2));
  const BoardResult result = routedAndChecked(board);
  EXPECT_TRUE(result.open.empty());
  ASSERT_FALSE(result.narrowings.empty());
  EXPECT_EQ(result.narrowings[0].pad, 2);
  double narrow = 0;
  for (const Track& piece : result.wiring.tracks) narrow += piece.width < mm(1) ? lengthOf(piece) : 0;
  EXPECT_GT(narrow, 0);
  EXPECT_LT(narrow, mm(2.5));
}

TEST(RouteBoard, FansOutABgaWithSmallerViasOnlyInsideIt) {
  Board board = boardOfLayers(4);
  board.classes[0].width = board.classes[0].clearance = mm(0.15);
  board.limits.trackWidth = mm(0.15);
  for (int ball = 0; ball < 25; ++ball) {
    const int net = netNamed(board, "ball" + std::to_string(ball));
    const int row = ball / 5;
    addSizedPad(board, net, at(8.4 + 0.8 * (ball % 5), 4.03 + 0.8 * row), at(0.4, 0.4), mm(0.2));
    addSizedPad(board, net, at(1.6 + 0.7 * ball, 17), at(0.4, 1));
  }
  const BoardResult result = routedAndChecked(board);
  EXPECT_TRUE(result.open.empty());
  int small = 0;
  for (const Via& placed : result.wiring.vias) {
    small += placed.type.diameter < mm(0.6) ? 1 : 0;
    EXPECT_TRUE(placed.type.diameter == mm(0.6) || (Box{at(8, 3.6), at(12, 7.7)}.contains(placed.at)));
  }
  EXPECT_GE(small, 9);
  EXPECT_EQ(std::ranges::count_if(result.narrowings, &NeckDown::via), small);
}

TEST(RouteBoard, DropsPlanePadsToTheirPlaneAndKeepsOtherTracksOffIt) {
  Board board = boardOfLayers(4);
  addZone(board, Ground, layerBit(1) | layerBit(2));
  addPad(board, Ground, 3, 3);
  addPad(board, Ground, 17, 17, 3);
  addPad(board, Signal, 3, 17);
  addPad(board, Signal, 17, 3, 3);
  const BoardResult result = routedAndChecked(board);
  EXPECT_TRUE(result.open.empty());
  EXPECT_LT(lengthOf(Wiring{tracksOfNet(result.wiring, Ground)}), mm(3));
  for (const Track& piece : result.wiring.tracks) EXPECT_TRUE(piece.layer == 0 || piece.layer == 3);
}

TEST(RouteBoard, KeepsToTheNetsAndLayersAskedFor) {
  Board board = boardOfLayers(4);
  for (const int net : {Ground, Signal}) {
    addPad(board, net, 3, 5 + 8 * net);
    addPad(board, net, 17, 5 + 8 * net);
  }
  addWall(board, layerBit(0), at(9, 0), at(11, 20));
  Settings settings;
  settings.nets = {"SIG", "typo"};
  settings.layers = {"L0", "L2"};
  const BoardResult result = routedAndChecked(board, settings);
  EXPECT_TRUE(result.open.empty());
  EXPECT_EQ(result.leftOut, 1);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("typo")));
  for (const Track& piece : result.wiring.tracks) EXPECT_TRUE(piece.net == Signal && piece.layer % 2 == 0);
  settings.layers = {"L9"};
  EXPECT_THROW(routedAndChecked(board, settings), Error);
}

TEST(RouteBoard, MovesExistingTracksOnlyWhenAllowedAndNeverLockedOnes) {
  Board board = boardOfLayers(1);
  addPad(board, Ground, 5, 10);
  addPad(board, Ground, 15, 10);
  addSizedPad(board, Signal, at(10, 0.5), at(1, 1));
  addPad(board, Signal, 10, 5);
  // Ground's track fences in the first pad of Signal against the edge.
  const std::array corners{at(5, 10), at(5, 0.1),  at(8, 0.1),  at(8, 3),
                           at(12, 3), at(12, 0.1), at(15, 0.1), at(15, 10)};
  for (std::size_t i = 1; i < corners.size(); ++i) {
    board.wiring.tracks.push_back(track(Ground, corners[i - 1], corners[i]));
    board.wiring.tracks.back().source = static_cast<int>(i) - 1;
  }
  const BoardResult kept = routedAndChecked(board);
  EXPECT_EQ(kept.open.size(), 1);
  EXPECT_EQ(kept.wiring.tracks, board.wiring.tracks);
  Settings settings;
  settings.board.existing = "move";
  EXPECT_TRUE(routedAndChecked(board, settings).open.empty());
  for (Track& piece : board.wiring.tracks) piece.locked = true;
  EXPECT_EQ(routedAndChecked(board, settings).wiring.tracks, board.wiring.tracks);
}

TEST(RouteBoard, KeepsEarlierRoutesExceptThoseThatAnEditBreaks) {
  Board board = scatteredBoard(3);
  const Wiring earlier = routedAndChecked(board).wiring;
  const Track victim = std::ranges::max(earlier.tracks, {}, [](const Track& t) { return lengthOf(t); });
  const Point middle = geo::midpoint(victim.a, victim.b);
  addWall(board, layerBit(victim.layer), middle - at(0.05, 0.05), middle + at(0.05, 0.05));
  Settings settings;
  settings.keep = true;
  settings.seed = 5;
  const BoardResult result = routedAndChecked(board, settings, &earlier);
  EXPECT_TRUE(result.open.empty());
  int changed = 0;
  for (int net = 0; net < board.netCount(); ++net)
    changed += tracksOfNet(earlier, net) != tracksOfNet(result.wiring, net) ? 1 : 0;
  EXPECT_EQ(changed, 1);
}

TEST(RouteBoard, AddsNothingToALockedNetThatItsPourJoins) {
  Board board = boardOfLayers(4);
  addZone(board, Ground, layerBit(1));
  for (const double x : {3.0, 10.0, 17.0}) addPad(board, Ground, x, x);
  addPad(board, Signal, 3, 17);
  addPad(board, Signal, 17, 3);
  const Wiring earlier = routedAndChecked(board).wiring;
  ASSERT_GE(earlier.vias.size(), 3);
  Settings settings;
  settings.keep = true;
  settings.locked = {"GND"};
  const BoardResult result = routedAndChecked(board, settings, &earlier);
  EXPECT_TRUE(result.open.empty());
  EXPECT_EQ(tracksOfNet(result.wiring, Ground), tracksOfNet(earlier, Ground));
  EXPECT_EQ(result.wiring.vias, earlier.vias);
}

TEST(RouteBoard, TakesABlindViaWhereAThroughViaWillNotGo) {
  Board board = boardOfLayers(4);
  addPad(board, Signal, 3, 10);
  addPad(board, Signal, 17, 10);
  addWall(board, layerBit(0), at(9, 0), at(11, 20));
  addWall(board, layerBit(3), at(0, 0), at(20, 20));
  EXPECT_EQ(routedAndChecked(board).open.size(), 1);
  board.limits.blindVias = true;
  board.classes[0].vias.push_back({mm(0.6), mm(0.3), 0, 1, ViaKind::blindOrBuried});
  const BoardResult result = routedAndChecked(board);
  EXPECT_TRUE(result.open.empty());
  ASSERT_EQ(result.wiring.vias.size(), 2);
  for (const Via& placed : result.wiring.vias) EXPECT_EQ(placed.type.kind, ViaKind::blindOrBuried);
}

TEST(RouteBoard, PricesOnlyThePlacesThatWereContested) {
  Board board = bareBoard();
  addPad(board, Signal, 0.6, 10);
  addPad(board, Signal, 19.4, 10);
  EXPECT_TRUE(routedAndChecked(board).prices.empty());
  addPad(board, Ground, 10, 0.6);
  addPad(board, Ground, 10, 19.4);
  const std::vector<BoardPrice> prices = routedAndChecked(board).prices;
  ASSERT_FALSE(prices.empty());
  for (const BoardPrice& place : prices) EXPECT_TRUE(place.price > 0 && boundsOf(board).contains(place.at));
}

TEST(RouteBoard, HandsBackALegalBoardWhenStoppedAtOnce) {
  const Board board = scatteredBoard(1);
  Monitor monitor;
  monitor.cancel();
  const auto [result, outcome] = route(board, {}, monitor);
  EXPECT_EQ(outcome.status, Status::Incomplete);
  EXPECT_EQ(outcome.unrouted, 24);
  EXPECT_TRUE(findViolations(board, result.wiring).empty());
}

TEST(BoardInMemory, IsRefusedIfItNamesWhatIsNotThere) {
  const auto refusal = [](auto spoil) -> std::string {
    Board board = bareBoard();
    addPad(board, Signal, 5, 5);
    spoil(board);
    try {
      routedAndChecked(board);
    } catch (const Error& error) {
      return error.what();
    }
    return "accepted";
  };
  EXPECT_EQ(refusal([](Board&) {}), "accepted");
  EXPECT_THAT(refusal([](Board& b) { b.classes.clear(); }), HasSubstr("no net class"));
  EXPECT_THAT(refusal([](Board& b) { b.layers.pop_back(); }), HasSubstr("classes[0]"));
  EXPECT_THAT(refusal([](Board& b) { b.nets[1].netClass = 1; }), HasSubstr("nets[1]"));
  EXPECT_THAT(refusal([](Board& b) { b.pads[0].net = 9; }), HasSubstr("pads[0]"));
  EXPECT_THAT(refusal([](Board& b) { b.wiring.tracks = {track(Signal, {}, {}, 2)}; }),
              HasSubstr("tracks[0]"));
}

}  // namespace
}  // namespace tollway::pcb::sample
