#include <gmock/gmock.h>

#include "engine/analog/check/check.hpp"
#include "engine/analog/data/process.hpp"
#include "tests/support/layouts.hpp"

namespace tollway::layout {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

std::vector<std::string> faultMessages(const Layout& layout, const Wiring& wiring) {
  std::vector<std::string> messages;
  for (const Fault& fault : findFaults(layout, wiring)) messages.push_back(fault.message);
  return messages;
}

/// Cuts are 6 x 6, and need pads of 16 x 12. A stacked via needs 240 square units.
Layout layoutWithProcess(int columns, int rows) {
  Layout layout = emptyLayout(columns, rows, 3);
  for (int z = 0; z < 3; ++z) {
    layout.layers[z].direction = z == 1 ? Direction::vertical : Direction::horizontal;
    layout.layers[z].minArea = 240;
    if (z < 2) layout.layers[z].via = ViaRule{{6, 6}, 8, {3, 5}, {3, 5}};
  }
  return layout;
}

Layout transposed(Layout layout) {
  const auto turn = [](Box& box) { box = {{box.low.y, box.low.x}, {box.high.y, box.high.x}}; };
  turn(layout.area);
  for (Rect& block : layout.blocks) turn(block.box);
  for (Net& net : layout.nets)
    for (Pin& pin : net.pins) turn(pin.rect.box);
  for (Symmetry& pair : layout.symmetries) pair.horizontal = !pair.horizontal;
  for (Layer& layer : layout.layers)
    if (layer.direction != Direction::any)
      layer.direction = layer.direction == Direction::vertical ? Direction::horizontal : Direction::vertical;
  return layout;
}

/// The same layout in finer units, with the old ones as its grid.
Layout onGridOf(Layout layout, Coord grid) {
  const auto scale = [&](Box& box) { box = {box.low * grid, box.high * grid}; };
  layout.grid = grid;
  scale(layout.area);
  for (Rect& block : layout.blocks) scale(block.box);
  for (Net& net : layout.nets) {
    net.width *= grid;
    for (Pin& pin : net.pins) scale(pin.rect.box);
  }
  for (Symmetry& pair : layout.symmetries) pair.twiceAxis *= grid;
  for (Layer& layer : layout.layers) {
    layer = {layer.name,      layer.width * grid,          layer.spacing * grid,
             layer.direction, layer.minArea * grid * grid, layer.via};
    if (std::optional<ViaRule>& via = layer.via) {
      via = {via->cut * grid,
             via->spacing * grid,
             {via->below.least * grid, via->below.ends * grid},
             {via->above.least * grid, via->above.ends * grid}};
    }
  }
  return layout;
}

TEST(LayoutProcess, AStackedViaGetsItsCutsItsEnclosureAndItsArea) {
  Layout layout = layoutWithProcess(6, 6);
  addNet(layout, "a", {barAt(1, 2, 3, 2, 0), barAt(1, 2, 3, 2, 2)});
  const LayoutResult result = routed(layout);
  EXPECT_THAT(faultMessages(layout, result.wiring), IsEmpty());
  ASSERT_EQ(result.wiring[0].vias.size(), 2);
  EXPECT_EQ(result.wiring[0].vias[0].box.high - result.wiring[0].vias[0].box.low, (Point{6, 6}));
  const auto between = std::ranges::find(result.wiring[0].pads, 1, &Rect::layer);
  ASSERT_NE(between, result.wiring[0].pads.end());
  EXPECT_EQ(between->box.high - between->box.low, (Point{12, 20}));
  EXPECT_EQ(result.outcome.wirelength, 0);
}

TEST(LayoutProcess, AWideNetGetsAnArrayThatCountsAsOneVia) {
  Layout layout = layoutWithProcess(10, 10);
  addNet(layout, "a", {{0, {{20, 80}, {180, 120}}}, {1, {{80, 20}, {120, 180}}}}).width = 40;
  const LayoutResult result = routed(layout);
  EXPECT_THAT(faultMessages(layout, result.wiring), IsEmpty());
  EXPECT_EQ(result.outcome.vias, 1);
  EXPECT_EQ(cutsOf(layout, result.wiring[0].vias.at(0)).size(), 9);
}

TEST(LayoutProcess, AWideNetReachesACrampedPinWithOneCut) {
  Layout layout = layoutWithProcess(10, 10);
  addNet(layout, "a", {{0, {{20, 94}, {180, 106}}}, {1, {{80, 20}, {120, 60}}}}).width = 40;
  layout.blocks = {{0, {{0, 0}, {200, 84}}}, {0, {{0, 116}, {200, 200}}}};
  const LayoutResult result = routed(layout);
  EXPECT_THAT(faultMessages(layout, result.wiring), IsEmpty());
  EXPECT_EQ(cutsOf(layout, result.wiring[0].vias.at(0)).size(), 1);
}

TEST(LayoutProcess, TheCheckNamesEachBrokenRule) {
  Layout layout = layoutWithProcess(6, 6);
  addNet(layout, "a", {{0, {{20, 20}, {80, 40}}}, {1, {{20, 20}, {80, 40}}}});
  const Rect cut{0, {{30, 27}, {36, 33}}};
  const auto faultsOf = [&](const NetWiring& wiring) {
    return testing::PrintToString(faultMessages(layout, {wiring}));
  };
  EXPECT_EQ(faultsOf({.vias = {cut}}), "{}");
  EXPECT_THAT(faultsOf({.vias = {{0, {{30, 27}, {37, 33}}}}}), HasSubstr("no array of 6 x 6 cuts"));
  EXPECT_THAT(faultsOf({.vias = {{0, {{30, 22}, {36, 28}}}}}), HasSubstr("needs 3 of M1 on every side"));
  EXPECT_THAT(faultsOf({.vias = {{0, {{24, 24}, {30, 30}}}}}), HasSubstr("5 on two opposite ones"));
  EXPECT_THAT(faultsOf({.vias = {cut, {0, {{43, 27}, {49, 33}}}}}),
              HasSubstr("less than 8 from one of net 'a'"));
  EXPECT_THAT(faultsOf({.vias = {cut, {1, cut.box}}, .pads = {{2, {{25, 24}, {41, 36}}}}}),
              HasSubstr("a piece of M3 whose area is below 240"));
  EXPECT_THAT(faultsOf({.vias = {cut}, .pads = {{0, {{20, 45}, {80, 60}}}}}),
              HasSubstr("is less than 10 across"));
  layout.grid = 2;
  EXPECT_THAT(faultsOf({.vias = {cut}}), HasSubstr("off the grid of 2"));
}

TEST(LayoutProcess, PinsOffTheGridGetWiresOnIt) {
  Layout layout = emptyLayout(9, 9, 1);
  layout.grid = 4;
  addNet(layout, "a", {{0, {{13, 13}, {31, 27}}}, {0, {{141, 135}, {158, 153}}}});
  EXPECT_THAT(faultMessages(layout, routed(layout).wiring), IsEmpty());
}

TEST(LayoutProcess, UntidyLayoutsAreFinishedWithinTheRulesAndAreKept) {
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Layout layout = untidyLayout(seed, 8);
    Random random(seed);
    for (int z = 0; z < 3; ++z) {
      layout.layers[z].minArea = random.between(0, 400);
      const auto enclosure = [&] { return ViaEnclosure{random.between(0, 3), random.between(3, 6)}; };
      const Point cut{random.between(4, 8), random.between(4, 8)};
      if (z < 2) layout.layers[z].via = ViaRule{cut, random.between(2, 16), enclosure(), enclosure()};
    }
    layout = onGridOf(layout, 1 + seed % 3 * 2);
    if (seed % 2 != 0) layout = transposed(layout);
    const LayoutResult result = routed(layout);
    EXPECT_THAT(faultMessages(layout, result.wiring), IsEmpty());
    EXPECT_EQ(kept(layout, result.wiring).wiring, result.wiring);
  }
}

TEST(LayoutSymmetry, AHorizontalAxisGivesWhatAVerticalOneDoes) {
  Layout layout = emptyLayout(12, 8, 1);
  addNet(layout, "p", {padAt(1, 1), padAt(1, 6)});
  addNet(layout, "n", {padAt(10, 1), padAt(10, 6)});
  layout.blocks = {barAt(9, 3, 11, 3)};
  layout.symmetries = {{0, 1, 240}};
  const LayoutResult upright = routed(layout), level = routed(transposed(layout));
  EXPECT_TRUE(level.outcome.legal());
  EXPECT_EQ(level.outcome.wirelength, 2 * (100 + 2 * 40));
  EXPECT_EQ(upright.outcome.wirelength, level.outcome.wirelength);
}

TEST(LayoutSymmetry, ANetThatIsItsOwnImageCrossesTheAxisOnce) {
  for (const bool horizontal : {false, true}) {
    Layout layout = emptyLayout(11, 9, 1);
    addNet(layout, "tail", {padAt(1, 1), padAt(9, 1), padAt(1, 7), padAt(9, 7)});
    layout.blocks = {barAt(7, 0, 7, 2)};
    layout.symmetries = {{0, 0, 220}};
    if (horizontal) layout = transposed(layout);
    const LayoutResult result = routed(layout);
    EXPECT_THAT(faultMessages(layout, result.wiring), IsEmpty());
    EXPECT_EQ(result.outcome.wirelength, 2 * 120 + 160);
    const Outcome bounded = routed(layout, {.method = "column-generation"}).outcome;
    EXPECT_LE(bounded.latticeBound.value_or(HUGE_VAL), result.outcome.cost);
  }
}

TEST(LayoutSymmetry, APinOnTheAxisJoinsTheHalvesAndALonePinIsExplained) {
  Layout layout = emptyLayout(11, 9, 1);
  addNet(layout, "tail", {padAt(1, 7), padAt(9, 7), padAt(5, 1)});
  layout.symmetries = {{0, 0, 220}};
  const LayoutResult result = routed(layout);
  EXPECT_THAT(faultMessages(layout, result.wiring), IsEmpty());
  EXPECT_EQ(result.outcome.wirelength, 160 + 120);

  layout.nets[0].pins.push_back({"lone", padAt(2, 4)});
  const Outcome lopsided = routed(layout).outcome;
  EXPECT_EQ(lopsided.unrouted, 0);
  EXPECT_THAT(lopsided.findings.at(0).message,
              HasSubstr("not its own mirror image about x = 110. None can be: pin 'lone'"));
}

TEST(LayoutSymmetry, UntidyNetsThatAreTheirOwnImageAreFinished) {
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Layout layout = untidyLayout(seed, 6);
    std::ranges::copy(layout.nets[1].pins, std::back_inserter(layout.nets[0].pins));
    layout.nets[1].pins.clear();
    layout.symmetries[0].second = 0;
    for (int z = 0; z < 2 && seed % 3 == 0; ++z) layout.layers[z].via = ViaRule{{6, 6}, 8, {2, 5}, {2, 5}};
    if (seed % 2 != 0) layout = transposed(layout);
    EXPECT_THAT(faultMessages(layout, routed(layout).wiring), IsEmpty());
  }
}

}  // namespace
}  // namespace tollway::layout
