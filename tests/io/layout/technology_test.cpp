#include <gmock/gmock.h>

#include "io/lef/lef.hpp"
#include "tests/support/layouts.hpp"
#include "tests/support/texts.hpp"

namespace tollway::layout {
namespace {

const std::string twoMetals = R"(MANUFACTURINGGRID 0.01 ;
LAYER M1 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.1 ; SPACING 0.12 ; AREA 0.05 ; END M1
LAYER V1 TYPE CUT ; SPACING 0.09 ; END V1
LAYER M2 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.1 ; SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.14 ; END M2
LAYER V2 TYPE CUT ; END V2
LAYER M3 TYPE ROUTING ; WIDTH 0.2 ; SPACING 0.2 ; END M3
VIA V12 DEFAULT LAYER V1 ; RECT -0.04 -0.03 0.04 0.03 ; LAYER M1 ; RECT -0.09 -0.05 0.09 0.05 ;
  LAYER M2 ; RECT -0.05 -0.07 0.05 0.07 ; END V12
)";
const std::string bareLayout = R"({"tollway": 1, "kind": "layout", "unit_nm": 5, "area": [0, 0, 900, 900],
 "layers": [{"name": "M1"},
            {"name": "m2", "width": 30}], "nets": []})";

Layout withTechnology(const std::string& text, const std::string& lef) {
  io::LefLibrary library;
  io::readLef(test::sourceOf(lef), library);
  return io::readLayout(test::sourceOf(text, "in.json"), &library);
}

std::array<Coord, 7> figuresOf(const Layer& layer) {
  const ViaRule rule = layer.via.value_or(ViaRule());
  return {rule.cut.x,      rule.cut.y,       rule.spacing,   rule.below.least,
          rule.below.ends, rule.above.least, rule.above.ends};
}

TEST(LayoutTechnology, ComesFromAViaAViaRuleOrTheCutLayer) {
  const Layout layout = withTechnology(bareLayout, twoMetals);
  EXPECT_EQ(layout.grid, 2);
  const Layer &lower = layout.layers[0], &upper = layout.layers[1];
  EXPECT_EQ((std::array{lower.width, lower.spacing, lower.minArea, upper.width, upper.spacing}),
            (std::array<Coord, 5>{20, 24, 2000, 30, 28}));
  EXPECT_EQ(upper.direction, Direction::vertical);
  EXPECT_THAT(figuresOf(lower), testing::ElementsAre(16, 12, 18, 4, 10, 2, 8));

  const std::string rule =
      R"(VIARULE R GENERATE LAYER M1 ; ENCLOSURE 0.06 0 ; LAYER M2 ; ENCLOSURE 0.01 0.03 ;
    LAYER V1 ; RECT -0.05 -0.05 0.05 0.05 ; SPACING 0.25 BY 0.25 ; END R)";
  EXPECT_THAT(figuresOf(withTechnology(bareLayout, twoMetals + rule).layers[0]),
              testing::ElementsAre(20, 20, 30, 0, 12, 2, 6));
  const std::string enclosed =
      test::replaced(twoMetals, "0.09 ;", "0.09 ; ENCLOSURE BELOW 0.02 0.02 ; ENCLOSURE 0.07 0.005 ;");
  EXPECT_THAT(figuresOf(withTechnology(bareLayout, enclosed).layers[0]),
              testing::ElementsAre(16, 12, 18, 1, 14, 1, 14));
}

TEST(LayoutTechnology, WhatDoesNotFitIsRefusedAtItsLine) {
  const std::vector<std::array<std::string, 3>> cases{
      {R"("m2")", R"("M9")", "in.json:3: .*no routing layer 'M9', but has M1, M2"},
      {R"("m2", "width": 30)", R"("M3")", "in.json:3: .*no via leads from 'M1' straight up to 'M3'"},
      {R"("width": 30)", R"("width": 19)", "in.json:3: .*the LEF asks for at least 20"},
      {R"("unit_nm": 5)", R"("unit_nm": 4)", "in.json:1: .*grid, 0.01 um, is no whole number"},
      {R"("unit_nm": 5)", R"("unit_nm": 5, "grid": 3)", "in.json:1: .*a multiple of 2"},
      {R"("unit_nm": 5)", R"("unit_nm": 5, "grid": 8)", "in.json:2: .*multiples of the grid, 8"},
      {R"("width": 30)", R"("via": {"cut": 4, "spacing": 4})", "in.json:3: .*the top layer has none"}};
  for (const auto& [from, to, message] : cases) {
    const std::string text = test::replaced(bareLayout, from, to);
    EXPECT_THAT(test::refusalOf([&] { withTechnology(text, twoMetals); }), testing::ContainsRegex(message));
  }
}

TEST(LayoutTechnology, TheFileMayStateItAndItsPadsReadBack) {
  const Layout layout = io::readLayout(test::sourceOf(R"({"tollway": 1, "kind": "layout", "grid": 5,
    "area": [0, 0, 900, 900], "symmetric": [{"nets": ["a"], "y": 450}],
    "layers": [{"name": "M1", "width": 40, "spacing": 40, "min_area": 5000,
                "via": {"cut": [30, 40], "spacing": 42, "below": [20, 5], "above": 15}},
               {"name": "M2", "width": 40, "spacing": 40}],
    "nets": [{"name": "a", "pins": [{"layer": "M1", "rects": [[100, 100, 300, 140], [100, 760, 300, 800]]},
                                    {"layer": "M2", "rect": [700, 400, 800, 500]}]}]})"));
  EXPECT_THAT(figuresOf(layout.layers[0]), testing::ElementsAre(30, 40, 45, 5, 20, 15, 15));
  const LayoutResult result = routed(layout);
  EXPECT_TRUE(result.outcome.legal());
  EXPECT_FALSE(result.wiring[0].pads.empty());
  EXPECT_EQ(
      io::readLayoutSolution(test::sourceOf(io::layoutSolutionText(layout, result.wiring)), layout, false),
      result.wiring);
}

}  // namespace
}  // namespace tollway::layout
