#include <gmock/gmock.h>

#include "engine/analog/route/tracks.hpp"
#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "tests/support/layouts.hpp"

namespace tollway::layout {
namespace {

using testing::HasSubstr;

bool usesLayer(const NetWiring& wiring, int layer) {
  return std::ranges::count(wiring.wires, layer, &Rect::layer) > 0;
}

TEST(LayoutRoute, UntidyLayoutsAreCompleteAndLegal) {
  for (int seed = 0; seed < 20; ++seed) {
    const Layout layout = untidyLayout(seed, 8);
    EXPECT_EQ(check(layout, routed(layout).wiring, {}).status, Status::Routed) << "seed " << seed;
  }
}

TEST(LayoutRoute, ANetOfManyPinsGetsAShortestTree) {
  Layout layout = emptyLayout(40, 30, 1);
  std::vector<Rect> pins;
  for (int pin = 0; pin < 300; ++pin) pins.push_back(padAt(pin % 20 * 2, pin / 20 * 2));
  addNet(layout, "supply", pins);
  const Outcome outcome = routed(layout).outcome;
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_EQ(outcome.wirelength, 299 * 40);
}

TEST(LayoutRoute, ANetOfManyUntidyPinsIsCompleteAmongOthers) {
  Layout layout = untidyLayout(3, 100);
  while (layout.nets[2].pins.size() < 260) {
    std::ranges::move(layout.nets.back().pins, std::back_inserter(layout.nets[2].pins));
    layout.nets.pop_back();
  }
  EXPECT_EQ(routed(layout).outcome.status, Status::Routed);
}

TEST(LayoutRoute, TheLpValueIsInTheUnitsOfTheCost) {
  Layout layout = emptyLayout(12, 3, 2);
  addNet(layout, "a", {padAt(0, 1), padAt(10, 1, 1)});
  const Outcome outcome = routed(layout, {.method = "column-generation", .viaCost = 30}).outcome;
  EXPECT_EQ(outcome.cost, 40);
  EXPECT_NEAR(outcome.lpValue.value_or(0), 40, 1e-6);
}

TEST(LayoutRoute, ManyPinsBetweenTracksAreReachedByStubs) {
  const Layout layout = untidyLayout(1, 150);
  std::vector<NetOrPair> units = unitsOf(layout, std::vector<bool>(layout.nets.size(), true));
  std::vector<NetRect> metal = allMetal(layout, {});
  const std::size_t given = metal.size();
  layTracks(layout, units, metal, {});
  EXPECT_GT(metal.size(), given);
}

TEST(LayoutRoute, GivesTheSameWiringOnAnyNumberOfThreads) {
  const Layout layout = exampleLayout("off_grid");
  std::vector<Wiring> results;
  Settings settings;
  settings.layout.crossingCost = 5;
  for (const int threads : {1, 4})
    withThreads(threads, [&] { results.push_back(routed(layout, settings).wiring); });
  EXPECT_EQ(results[0], results[1]);
}

TEST(LayoutRoute, RaisingACostLowersItsCount) {
  const Layout layout = exampleLayout("amplifier");
  const auto with = [&](double LayoutSettings::*cost, double value, const char* counter) {
    Settings settings;
    settings.layout.*cost = value;
    const Outcome outcome = routed(layout, settings).outcome;
    EXPECT_TRUE(outcome.legal());
    return outcome.counters.at(counter);
  };
  EXPECT_LT(with(&LayoutSettings::cornerCost, 20, "corners"),
            with(&LayoutSettings::cornerCost, 0, "corners") / 2);
  EXPECT_LT(with(&LayoutSettings::crossingCost, 20, "crossings"),
            with(&LayoutSettings::crossingCost, 0, "crossings") / 2);
  EXPECT_LT(routed(layout, {.viaCost = 30}).outcome.vias, routed(layout, {.viaCost = 1}).outcome.vias / 2);
}

TEST(LayoutRoute, ABlockCostTakesTheWireAroundABlockOnAnotherLayer) {
  Layout layout = emptyLayout(9, 5, 2);
  layout.blocks = {barAt(3, 1, 5, 3, 0)};
  addNet(layout, "a", {padAt(0, 2, 1), padAt(8, 2, 1)});
  Settings settings;
  EXPECT_EQ(routed(layout, settings).outcome.counters.at("length_over_blocks"), 50);
  settings.layout.blockCost = 5;
  EXPECT_EQ(routed(layout, settings).outcome.counters.at("length_over_blocks"), 0);
}

TEST(LayoutRoute, CostsApplyByLayerNetAndRegion) {
  Layout layout = emptyLayout(12, 7, 2);
  addNet(layout, "a", {padAt(0, 1), padAt(11, 1)});
  addNet(layout, "b", {padAt(0, 5), padAt(11, 5)});
  Settings settings;
  settings.layout.costs = {{{"net", "b"}, {"layer", "M1"}, {"metal", "9"}}};
  const Wiring wiring = routed(layout, settings).wiring;
  EXPECT_FALSE(usesLayer(wiring[0], 1));
  EXPECT_TRUE(usesLayer(wiring[1], 1));

  settings.layout.costs = {{{"region", "[100, 0, 105, 40]"}, {"metal", "3"}}};
  EXPECT_EQ(routed(layout, settings).outcome.cost, 22.5);
  settings.layout.costs[0]["metal"] = "100";
  EXPECT_EQ(routed(layout, settings).outcome.cost, 22 + 2 + 2);  // two steps aside, and two corners
}

TEST(LayoutRoute, ACostRuleThatFitsNothingIsRefused) {
  Layout layout = emptyLayout(2, 2, 1);
  for (const auto& [key, value] : std::map<std::string, std::string>{
           {"layer", "M7"}, {"net", "x"}, {"via", "-1"}, {"region", "1,2,3"}, {"metl", "1"}}) {
    Settings settings;
    settings.layout.costs = {{{key, value}}};
    EXPECT_THROW(routed(layout, settings), Error) << key;
  }
}

TEST(LayoutRoute, ATrunkJoinsTheFurthestPinsFirst) {
  Layout layout = emptyLayout(21, 4, 1);
  addNet(layout, "a", {padAt(0, 0), padAt(6, 3), padAt(10, 3), padAt(14, 3), padAt(20, 0)});
  Settings settings;
  const Outcome shortest = routed(layout, settings).outcome;
  settings.layout.trees = "trunk";
  const LayoutResult trunk = routed(layout, settings);
  EXPECT_THAT(trunk.wiring[0].wires, testing::Contains(barAt(0, 0, 20, 0)));
  EXPECT_GT(trunk.outcome.cost, shortest.cost);
}

TEST(LayoutRoute, NegotiationSucceedsWhereOnePassCutsANetOff) {
  Layout layout = emptyLayout(5, 9, 1);
  layout.blocks = {padAt(1, 0), padAt(3, 0)};
  addNet(layout, "small", {padAt(1, 1), padAt(3, 1)});
  addNet(layout, "large", {padAt(2, 0), padAt(2, 5)});
  EXPECT_EQ(routed(layout, {.method = "sequential"}).outcome.unrouted, 1);
  EXPECT_TRUE(routed(layout).outcome.legal());
}

TEST(LayoutRoute, FixedWiresConductAndAreLeftOutOfTheSolution) {
  Layout layout = emptyLayout(21, 3, 1);
  addNet(layout, "a", {padAt(0, 2), padAt(20, 2)}).fixed = {barAt(0, 0, 20, 0)};
  const Outcome outcome = routed(layout).outcome;
  EXPECT_TRUE(outcome.legal());
  EXPECT_EQ(outcome.wirelength, 2 * 40);
}

TEST(LayoutRoute, AWideNetGetsWideWiresAndViasWhereItsPinsHoldThem) {
  Layout layout = emptyLayout(9, 5, 2);
  addNet(layout, "a", {padAt(1, 2), {1, padAt(7, 2).box.grown(10)}}).width = 30;
  Settings settings{.layers = {"M1"}};
  const NetWiring wiring = routed(layout, settings).wiring[0];
  EXPECT_THAT(wiring.wires, testing::ElementsAre(Rect{0, barAt(1, 2, 7, 2).box.grown(10)}));
  EXPECT_THAT(wiring.vias, testing::ElementsAre(Rect{0, padAt(7, 2).box.grown(10)}));
}

TEST(LayoutRoute, AGapBetweenTracksIsFound) {
  Layout layout = emptyLayout(9, 9, 1);
  layout.blocks = {{0, {{80, 0}, {100, 83}}}, {0, {{80, 113}, {100, 180}}}};
  addNet(layout, "a", {padAt(0, 0), padAt(8, 0)});
  EXPECT_TRUE(routed(layout).outcome.legal());
}

TEST(LayoutRoute, AVastAreaGetsFewerTracksAndAWarning) {
  Layout layout = emptyLayout(1'000'000, 1'000'000, 2);
  addNet(layout, "a", {padAt(5, 7), padAt(30'000, 7)});
  const Outcome outcome = routed(layout).outcome;
  EXPECT_TRUE(outcome.legal());
  EXPECT_EQ(outcome.cost, 29'995);
  EXPECT_THAT(outcome.warnings, testing::ElementsAre(HasSubstr("too large for every track")));
}

TEST(LayoutRoute, PinsThatTouchAnotherNetOrLieOutsideAreNamed) {
  Layout layout = emptyLayout(5, 5, 1);
  addNet(layout, "a", {padAt(0, 0), padAt(9, 0)});
  addNet(layout, "b", {padAt(0, 0)});
  const Outcome outcome = routed(layout).outcome;
  EXPECT_THAT(outcome.findings.at(0).message, HasSubstr("Pin 'a1' lies outside the area"));
  EXPECT_THAT(outcome.warnings, testing::ElementsAre(HasSubstr("net 'a' and net 'b' touch")));
}

TEST(LayoutRoute, NetsThatCannotAllPassAreLeftOpenAndNeverShorted) {
  Layout layout = emptyLayout(5, 5, 1);
  addNet(layout, "a", {padAt(0, 2), padAt(4, 2)});
  addNet(layout, "b", {padAt(2, 0), padAt(2, 4)});
  const Outcome outcome = routed(layout).outcome;
  EXPECT_EQ(outcome.status, Status::Incomplete);
  ASSERT_EQ(outcome.findings.size(), 1);
  EXPECT_EQ(outcome.findings[0].kind, "open_connections");
}

TEST(LayoutSymmetry, ABlockOnOneSideBendsBothNets) {
  Layout layout = emptyLayout(12, 7, 1);
  addNet(layout, "p", {padAt(2, 0), padAt(2, 6)});
  addNet(layout, "n", {padAt(9, 0), padAt(9, 6)});
  layout.symmetries = {{0, 1, 240}};
  layout.blocks = {barAt(9, 3, 11, 3)};
  const LayoutResult result = routed(layout);
  EXPECT_TRUE(result.outcome.legal());
  EXPECT_EQ(mirrored(result.wiring[0], layout.symmetries[0]), result.wiring[1]);
  EXPECT_EQ(result.outcome.wirelength, 2 * 20 * 8);
}

TEST(LayoutSymmetry, SaysWhyThePinsAllowNoMirrorImage) {
  const auto reason = [](const std::vector<Rect>& first, const std::vector<Rect>& second) {
    Layout layout = emptyLayout(12, 7, 2);
    addNet(layout, "p", first);
    addNet(layout, "n", second);
    layout.symmetries = {{0, 1, 240}};
    const Outcome outcome = routed(layout).outcome;
    EXPECT_EQ(outcome.status, Status::Incomplete);
    EXPECT_EQ(outcome.unrouted, 0);
    return outcome.findings.at(0).message;
  };
  EXPECT_THAT(reason({padAt(2, 0), padAt(2, 6)}, {padAt(9, 0), padAt(9, 5)}),
              HasSubstr("pin 'p1' of 'p' has its image at M1 (185, 125)-(195, 135)"));
  EXPECT_THAT(reason({padAt(2, 0), padAt(9, 6)}, {padAt(9, 0), padAt(2, 6)}),
              HasSubstr("both sides of the axis"));
}

}  // namespace
}  // namespace tollway::layout
