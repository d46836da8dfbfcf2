#include <gmock/gmock.h>

#include <tollway.hpp>

#include "engine/chip/route/grid_fabric.hpp"
#include "engine/proof/cuts.hpp"
#include "io/chip/chip_file.hpp"
#include "tests/support/chips.hpp"
#include "tests/support/files.hpp"

namespace tollway::test {
namespace {

int changedNets(const ChipWiring& a, const ChipWiring& b) {
  int changed = 0;
  for (std::size_t n = 0; n < a.netCount(); ++n) changed += std::ranges::equal(a.of(n), b.of(n)) ? 0 : 1;
  return changed;
}

TEST(RouteChip, EveryMethodConnectsEveryNetOnAnyStack) {
  for (int seed = 1; seed <= 24; ++seed) {
    Random random(seed);
    const int layers = 1 + seed % 6;
    Chip chip = randomChip(random, random.between(1, 14), layers, 12, 40);
    for (Tile& pin : chip.pins) pin.layer = static_cast<std::int16_t>(random.below(layers));
    for (Chip::Net& net : chip.nets) net.width = random.between(1, 2);
    for (Chip::Layer& layer : chip.layers) {
      layer.minWidth = random.between(1, 2);
      layer.horizontal *= 4;
      layer.vertical *= 4;
    }
    if (seed % 4 == 0) chip.layers[0].vertical += 9;
    for (const char* method : {"hybrid", "minimax", "lagrangian", "sequential"}) {
      const Outcome outcome =
          run(chip, {.method = method, .effort = seed % 2 == 0 ? "fast" : "best"}).outcome;
      EXPECT_EQ(outcome.status, Status::Routed) << method << " on seed " << seed;
    }
  }
}

TEST(RouteChip, FindsTheSteinerTreeAndCountsItsVias) {
  Chip chip = emptyChip(9, 9, 2, 4);
  addNet(chip, {tileAt(4, 0), tileAt(0, 4), tileAt(8, 4), tileAt(4, 8)});
  const Outcome outcome = run(chip, {.viaCost = 3}).outcome;
  EXPECT_EQ(outcome.wirelength, 16);
  EXPECT_EQ(outcome.vias, 3);
  EXPECT_EQ(outcome.cost, 25);
}

TEST(RouteChip, ClimbsOverABlockageOrGoesRoundAsViasCost) {
  Chip chip = emptyChip(8, 5, 4, 1);
  for (int y = 0; y < 3; ++y) chip.adjustments.push_back({tileAt(3, y), Axis::X, 0});
  addNet(chip, {tileAt(0, 0), tileAt(7, 0)});
  EXPECT_EQ(run(chip).outcome.cost, 7 + 4);
  EXPECT_EQ(run(chip, {.layers = {"1", "2"}}).outcome.cost, 13 + 4);
  EXPECT_THROW(run(chip, {.layers = {"5"}}), Error);
}

TEST(RouteChip, KeepsToAViaLimitPerTile) {
  Chip chip = emptyChip(9, 9, 2, 8);
  for (int n = 0; n < 4; ++n) addNet(chip, {tileAt(4, 2), tileAt(4, 6)});
  const ChipWiring free = run(chip).wiring;
  EXPECT_EQ(check(chip, free, {.viaLimit = 2}).totalOverflow, 4);
  for (const char* method : {"hybrid", "minimax"})
    EXPECT_EQ(run(chip, {.method = method, .viaLimit = 2}).outcome.status, Status::Routed) << method;
}

TEST(RouteChip, ProvesANeckUnroutableOnOneLayerAndOnMany) {
  for (const int layers : {1, 2, 4}) {
    Chip chip = emptyChip(6, 2, layers, 1);
    const int room = 2 * std::max(1, layers / 2);
    for (int n = 0; n <= room; ++n) addNet(chip, {tileAt(n % 3, n % 2), tileAt(5 - n % 3, n / 2 % 2)});
    const Outcome outcome = run(chip).outcome;
    EXPECT_EQ(outcome.status, Status::Unroutable) << layers;
    EXPECT_EQ(outcome.unrouted, 0);
    const Cut cut = outcome.cut.value_or(Cut{});
    EXPECT_THAT(cut.resources, testing::ElementsAre("edge (2,0)-(3,0)", "edge (2,1)-(3,1)"));
    EXPECT_EQ(std::ssize(cut.nets), room + 1);
  }
}

TEST(RouteChip, ProvesACrowdedRegionUnroutable) {
  Chip chip = emptyChip(20, 20, 1, 1);
  for (int n = 0; n < 9; ++n) addNet(chip, {tileAt(9 + n % 2, 9 + n / 2 % 2), tileAt(2 * n, n % 2 * 19)});
  const Cut cut = run(chip).outcome.cut.value_or(Cut{});
  EXPECT_EQ(cut.capacity, 8);
  EXPECT_EQ(cut.demand, 9);
}

TEST(RouteChip, LeavesOutWhatTheFormatOrTheUserExempts) {
  Chip chip = emptyChip(40, 40, 2, 4);
  chip.mostRoutedPins = 1000;
  addNet(chip, {tileAt(1, 1, 0), tileAt(1, 1, 1)});
  std::vector<Tile> many(1001);
  for (int p = 0; p < 1001; ++p) many[p] = tileAt(p % 40, p / 40);
  addNet(chip, many);
  addNet(chip, {tileAt(0, 0), tileAt(5, 0)});
  addNet(chip, {tileAt(0, 0), tileAt(9, 0)});
  const Outcome outcome = run(chip, {.exclude = {"n3", "absent*"}}).outcome;
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_EQ(outcome.cost, 5);
  EXPECT_THAT(outcome.warnings, testing::ElementsAre(testing::HasSubstr("n1"), "no net matches 'absent*'"));
}

TEST(Keep, NoEditChangesNothingAndASmallOneLittle) {
  for (const int layers : {1, 4}) {
    Random random(2);
    Chip chip = randomChip(random, 24, layers, layers == 1 ? 6 : 3, 500);
    const auto [before, first] = run(chip);
    ASSERT_TRUE(first.legal());
    Monitor monitor;
    EXPECT_EQ(run(chip, {.seed = 9}, monitor, &before).wiring, before);
    chip.pins[0] = tileAt(12, 12);
    const auto [after, second] = run(chip, {}, monitor, &before);
    EXPECT_TRUE(second.legal());
    EXPECT_THAT(changedNets(before, after), testing::AllOf(testing::Ge(1), testing::Le(10)));
  }
}

TEST(Keep, ALockedNetStaysWhileItsRivalMoves) {
  Chip chip = emptyChip(5, 3, 1, 2);
  for (int n = 0; n < 2; ++n) addNet(chip, {tileAt(0, 1), tileAt(4, 1)});
  const ChipWiring before = run(chip).wiring;
  chip.layers[0].horizontal = 1;
  for (const std::size_t net : {0, 1}) {
    Monitor monitor;
    const auto [after, outcome] = run(chip, {.locked = {chip.nets[net].name}}, monitor, &before);
    EXPECT_TRUE(outcome.legal());
    EXPECT_TRUE(std::ranges::equal(after.of(net), before.of(net)));
  }
}

TEST(Keep, ALockedNetThatNoLongerReachesItsPinsIsRefused) {
  Chip chip = emptyChip(5, 3, 1, 2);
  addNet(chip, {tileAt(0, 1), tileAt(3, 1)});
  const ChipWiring before = run(chip).wiring;
  chip.pins[1] = tileAt(4, 1);
  Monitor monitor;
  EXPECT_THROW(run(chip, {.locked = {"n0"}}, monitor, &before), Error);
}

TEST(CheckChip, RejectsWireOnALayerThatIsNotAllowed) {
  Chip chip = emptyChip(5, 3, 4, 2);
  addNet(chip, {tileAt(0, 1), tileAt(3, 1)});
  const ChipWiring wiring = run(chip).wiring;
  EXPECT_TRUE(check(chip, wiring, {.layers = {"1"}}).legal());
  EXPECT_FALSE(check(chip, wiring, {.layers = {"3", "4"}}).legal());
}

TEST(CheckChip, FindsAnyOneGapInANetOfFewOrManySegments) {
  for (const int length : {3, 62, 63, 130, 254, 255}) {
    Chip chip = emptyChip(length + 1, 1, 1, 1);
    addNet(chip, {tileAt(0, 0), tileAt(length, 0)});
    std::vector<ChipSegment> segments;
    for (int x = 0; x < length; ++x) segments.push_back({tileAt(x, 0), tileAt(x + 1, 0)});
    Random(length).shuffle(segments);
    for (const std::size_t missing : {0, 1}) {
      ChipWiring wiring;
      wiring.addNet(std::span(segments).subspan(missing));
      EXPECT_EQ(check(chip, wiring, {}).unrouted, missing) << length;
    }
  }
}

TEST(RouteChip, SpendsWhatAQuickRunLeavesOverOnShorterRoutes) {
  double spent = 0, tuned = 0, best = 0;
  for (int seed = 1; seed <= 4; ++seed) {
    Random random(seed);
    const Chip chip = randomChip(random, 8, 4, 2, 36);
    spent += run(chip).outcome.cost;
    tuned += run(chip, {.refine = false}).outcome.cost;
    best += run(chip, {.effort = "best"}).outcome.cost;
  }
  EXPECT_LT(spent, 0.99 * tuned);
  EXPECT_LT(spent, 1.01 * best);
}

TEST(SeveredNet, IsTheOneTooWideForEveryWay) {
  Chip chip = emptyChip(4, 2, 1, 2);
  const auto severed = [&] {
    const GridFabric fabric(chip, Grid::of(chip, {true}, 1, {}),
                            {.wanted = std::vector(chip.nets.size(), true)});
    return severedNet(Routing(fabric));
  };
  addNet(chip, {tileAt(0, 0), tileAt(3, 1)}, 2);
  EXPECT_EQ(severed(), std::nullopt);
  addNet(chip, {tileAt(0, 1), tileAt(3, 0)}, 3);
  EXPECT_EQ(severed(), NetId{1});
}

TEST(RouteChip, WindsThroughAMazeOfManyTurns) {
  Chip chip = emptyChip(24, 5, 1, 1);
  for (int x = 0; x < 23; ++x)
    for (int y = 0; y < 4; ++y) chip.adjustments.push_back({tileAt(x, y + x % 2), Axis::X, 0});
  addNet(chip, {tileAt(0, 0), tileAt(23, 0)});
  const Outcome outcome = run(chip).outcome;
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_EQ(outcome.cost, 23 + 24 * 4);
}

TEST(RealChips, TheFirstIbmChipIsLegalAndShorterThanAnyPeers) {
  const auto file = sharedData("chip/ispd98/ibm01.modified.txt.xz");
  if (!std::filesystem::exists(file)) GTEST_SKIP() << "skipped: " << file << " is absent";
  const Outcome outcome = run(io::readChip(io::loadSource(file))).outcome;
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_LT(outcome.cost, 62133);
}

}  // namespace
}  // namespace tollway::test
