#include <gmock/gmock.h>

#include <set>

#include "io/layout/gds.hpp"
#include "io/layout/layout_json.hpp"
#include "tests/support/layouts.hpp"
#include "tests/support/texts.hpp"

namespace tollway::layout {
namespace {

using testing::HasSubstr;

constexpr std::string_view smallLayout = R"({"tollway": 1, "kind": "layout", "area": [0, 0, 200, 100],
 "layers": [{"name": "M1", "width": 10, "spacing": 10, "direction": "Horizontal"}],
 "nets": [{"name": "a<b", "pins": [{"layer": "M1", "rects": [[5, 5, 15, 35], [5, 25, 55, 35]]},
                                   {"name": "far", "layer": "M1", "rect": [185, 25, 195, 35]}]},
          {"name": "b", "pins": []}],
 "symmetric": []})";

TEST(LayoutFormat, ReadsAlikeHoweverItWasSavedAndNeverInPart) {
  const std::string text(smallLayout);
  const std::vector<Rect> pins = givenMetal(io::readLayout(test::sourceOf(text)).nets.at(0));
  EXPECT_EQ(pins.size(), 3);
  for (const std::string& variant : test::savedVariants(text))
    EXPECT_EQ(givenMetal(io::readLayout(io::decodeSource("in", variant)).nets.at(0)), pins);
  for (std::size_t size = 0; size < text.size(); ++size)
    EXPECT_NE(test::refusalOf([&] { io::readLayout(test::sourceOf(text.substr(0, size))); }), "accepted");
}

TEST(LayoutFormat, ASolutionReadsBackAsItWasWritten) {
  const Layout layout = exampleLayout("amplifier");
  const Wiring wiring = routed(layout).wiring;
  EXPECT_EQ(io::readLayoutSolution(test::sourceOf(io::layoutSolutionText(layout, wiring)), layout, false),
            wiring);
}

TEST(LayoutFormat, RoutesChecksAndDraws) {
  const test::TempFolder folder;
  const std::string input = folder.write("in.json", std::string(smallLayout));
  EXPECT_EQ(test::runCli({"route", input, "-o", folder.path("out.json")}).code, 0);
  EXPECT_THAT(folder.read("out.json"), HasSubstr("[45, 25, 195, 35]"));
  EXPECT_EQ(test::runCli({"check", input, folder.path("out.json")}).code, 0);
  const std::string empty = folder.write("none.json", R"({"tollway": 1, "kind": "solution", "routes": []})");
  EXPECT_EQ(test::runCli({"check", input, empty}).code, 1);
  EXPECT_EQ(test::runCli({"route", input, "-o", folder.path("out.svg")}).code, 0);
  EXPECT_THAT(folder.read("out.svg"), HasSubstr("<title>a&#60;b</title>"));
}

TEST(LayoutFormat, BadInputNamesItsLineAndCause) {
  const std::vector<std::array<std::string, 3>> cases{
      {"[0, 0, 200, 100]", "[0, 0, 200, 0]", "in.json:1: "},
      {R"("spacing": 10)", R"("spacing": 0)", "in.json:2: "},
      {R"("layer": "M1", "rect")", R"("layer": "M2", "rect")", "unknown layer 'M2'"},
      {R"("name": "b")", R"("name": "a<b")", "the net name 'a<b' is used twice"},
      {R"("symmetric": [])", R"("symmetric": [{"nets": ["b", "b"], "x": 1}])", "two different nets"},
      {R"("symmetric": [])", R"("symmetric": [{"nets": ["a<b", "b"], "x": 1.25}])", "half unit"},
      {R"("symmetric")", R"("symetric")", "did you mean 'symmetric'"}};
  for (const auto& [from, to, message] : cases) {
    const test::TempFolder folder;
    const test::CliResult result =
        test::runCli({"route", folder.write("in.json", test::replaced(std::string(smallLayout), from, to))});
    EXPECT_EQ(result.code, 2) << to;
    EXPECT_THAT(result.err, HasSubstr(message));
  }
}

TEST(LayoutFormat, ALayerMapThatWouldShortLayersIsRefused) {
  const test::TempFolder folder;
  const test::CliResult result =
      test::runCli({"route", test::projectFile("configs/layouts/amplifier.json"), "-o",
                    folder.path("out.gds"), "--set", R"(layout.gds_layers={"M1": "3/0", "M2": "3"})"});
  EXPECT_EQ(result.code, 2);
  EXPECT_THAT(result.err, HasSubstr("'M1' and 'M2' would share"));
}

TEST(LayoutFormat, NumbersThatAreLeftOpenAvoidTheGivenOnesAndEachOther) {
  const Layout design = io::readLayout(io::loadSource(test::projectFile("configs/layouts/amplifier.json")));
  using Given = std::map<std::string, std::string>;
  for (const Given& given : {Given{{"M1", "10/0"}, {"M2", "10/1"}}, Given{{"M1", "3/0"}},
                             Given{{"M1.block", "3/0"}, {"M2.label", "1/2"}, {"M1.via", "5/1"}}}) {
    const io::GdsLayerMap map = io::gdsLayerMap(design, given);
    std::set<std::pair<int, int>> used;
    for (const io::GdsLayers& own : map.layers)
      for (const io::GdsLayer layer : {own.metal, own.via, own.block, own.label})
        EXPECT_TRUE(used.emplace(layer.number, layer.datatype).second)
            << layer.number << "/" << layer.datatype;
    EXPECT_FALSE(map.warnings.empty());
    EXPECT_EQ(map.layers[2].metal.number, 5);
  }
  for (const char* key : {"M1.block", "M2.block", "M2.label", "M1.via"}) {
    EXPECT_THAT(test::refusalOf([&] {
                  io::gdsLayerMap(design, {{"M1", "10/0"}, {key, "10/0"}});
                }),
                HasSubstr("would share"));
  }
  for (const Given& onOwnMetal : {Given{{"M1", "10/0"}, {"M1.label", "10/0"}}, Given{{"M1.label", "1/0"}}})
    EXPECT_THAT(io::gdsLayerMap(design, onOwnMetal).warnings, testing::IsEmpty());
}

}  // namespace
}  // namespace tollway::layout
