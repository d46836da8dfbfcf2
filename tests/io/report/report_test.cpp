#include "io/report/report.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <regex>

#include "io/report/chart.hpp"
#include "io/report/graph_places.hpp"
#include "io/report/markup.hpp"
#include "io/report/run_plots.hpp"
#include "io/report/scene_board.hpp"
#include "io/report/scene_chip.hpp"
#include "io/report/scene_graph.hpp"
#include "io/report/scene_json.hpp"
#include "io/report/svg.hpp"

namespace tollway::report {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// Each net runs along the one row, whose two edges hold two nets each.
std::pair<Chip, ChipWiring> rowChip(int nets) {
  Chip chip{.columns = 3, .rows = 1, .layers = {{.horizontal = 2}}};
  ChipWiring wiring;
  for (int net = 0; net < nets; ++net) {
    const ChipSegment run{{0, 0, 0}, {static_cast<std::int16_t>(net == 0 ? 2 : 1), 0, 0}};
    chip.addNet("net" + std::to_string(net), std::array{run.from, run.to});
    wiring.addNet(std::array{run});
  }
  return {chip, wiring};
}

TEST(Report, UsersTextStaysText) {
  const std::string name = "</script><!--\"'&\x01\xff\xc3\xa9";
  EXPECT_EQ(escapeMarkup(name), "&#60;/script&#62;&#60;!--&#34;&#39;&#38;\uFFFD\uFFFD\u00e9");
  EXPECT_EQ(escapeMarkup("\xe2<\xed\xa0\x80\xc3"), "\uFFFD&#60;\uFFFD\uFFFD\uFFFD\uFFFD");
  auto [chip, wiring] = rowChip(1);
  chip.nets[0].name = name;
  const Outcome outcome{.cut = Cut{.description = name, .resources = {name}, .nets = {name}},
                        .hotSpots = {{.resource = name, .capacity = 1, .load = 2, .nets = {name}}},
                        .findings = {{name, name}},
                        .warnings = {name},
                        .history = {{.phase = name}},
                        .phaseTimes = {{name, 1}}};
  const Scene scene = sceneOf(chip, wiring, outcome);
  for (const std::string& text : {reportPage(name, scene, outcome), sceneSvg(scene)}) {
    EXPECT_THAT(text, Not(HasSubstr("<!--")));
    EXPECT_THAT(text, Not(HasSubstr("\xff")));
  }
}

TEST(Report, HoldsTheRunAndTheHotSpotsAndLoadsNothing) {
  const auto [chip, wiring] = rowChip(3);
  const Outcome outcome{
      .hotSpots = {{.resource = "edge one", .capacity = 2, .load = 3, .nets = {"net0", "net2"}}},
      .history = {{.totalOverflow = 4, .cost = 9, .phase = "initial"}, {.cost = 7, .phase = "price"}},
      .phaseTimes = {{"initial", 0.25}}};
  const std::string page = reportPage("chip", sceneOf(chip, wiring, outcome), outcome);
  for (const char* part : {"Overflow by iteration", "Cost by iteration", "0.250 s", "<td>net0, net2</td>"})
    EXPECT_THAT(page, HasSubstr(part));
  for (const char* part : {"http:", "https:", " src=", "\nimport "}) EXPECT_THAT(page, Not(HasSubstr(part)));
}

TEST(Scene, AChipShowsLoadOverCapacityPricesAndHotSpots) {
  const auto [chip, wiring] = rowChip(3);
  const Outcome outcome{.hotSpots = {{.resource = "edge", .capacity = 2, .load = 3, .nets = {"net2"}}},
                        .prices = {{1, 4.0F}}};
  const Scene scene = sceneOf(chip, wiring, outcome);
  const auto json = nlohmann::json::parse(sceneJson(scene).str());
  EXPECT_EQ(json["heatMaps"][0]["levels"], "!!50..");
  EXPECT_EQ(json["heatMaps"][1]["levels"], "00==..");
  EXPECT_EQ(scene.markers.at(0).kind, MarkerKind::overflow);
  EXPECT_THAT(scene.markers[0].places, ElementsAre(ScenePoint{0.5, 0}));
  EXPECT_THAT(scene.markers[0].nets, ElementsAre(2));
}

TEST(Scene, ALargeOneIsCutToItsBudgetButKeepsMarkedNetsAndOverflow) {
  const auto [chip, wiring] = rowChip(5000);
  const Scene scene = sceneOf(
      chip, wiring, {.hotSpots = {{.resource = "edge", .capacity = 2, .load = 3, .nets = {"net4321"}}}});
  const auto json = nlohmann::json::parse(sceneJson(scene, {.points = 100, .heatSide = 1}, "net4999").str());
  EXPECT_EQ(json["netCount"], 5000);
  EXPECT_EQ(json["nets"].size(), 20);
  EXPECT_EQ(json["nets"][json["markers"][0]["nets"][0].get<int>()][0], "net4321");
  EXPECT_EQ(json["nets"].back()[0], "net4999");
  EXPECT_EQ(json["heatMaps"][0]["levels"], "!!");
}

TEST(Scene, AGraphWithNoPlacesIsSpreadOut) {
  constexpr std::uint32_t ring = 8;
  Graph graph{.nodes = std::vector<Graph::Node>(ring)};
  for (std::uint32_t node = 0; node < ring; ++node) graph.edges.push_back({node, (node + 1) % ring, 1, 4});
  graph.nets = {{"a", {0, 1}, 3}};
  const std::vector<ScenePoint> places = placeNodes(graph);
  for (std::uint32_t node = 0; node < ring; ++node) {
    const auto apart = [&](std::uint32_t hops) {
      const ScenePoint other = places[(node + hops) % ring];
      return std::hypot(other.x - places[node].x, other.y - places[node].y);
    };
    EXPECT_GT(apart(1), 0.5);
    EXPECT_GT(apart(ring / 2), 2 * apart(1));
  }
  EXPECT_EQ(sceneOf(graph, {{{0}}}, {}).heatMaps.at(0).values.at(0), 0.75);
}

TEST(Scene, ABoardMarksEachOpenConnectionWithItsReason) {
  const pcb::Board board{.layers = {{"F.Cu"}}, .nets = {{"GND"}}, .pads = {{"U1.1"}}};
  pcb::BoardResult result;
  result.open = {{0,
                  {0, pcb::none},
                  {{{0, 0}, {2'000'000, 0}}},
                  "Walled in.",
                  "Use 0.1 mm.",
                  {geo::disc({}, 1'000'000)}}};
  const Marker marker = sceneOf(board, result).markers.at(0);
  EXPECT_EQ(marker.title, "GND: U1.1 to (2.00, 0.00)");
  EXPECT_EQ(marker.detail, "Walled in.");
  EXPECT_EQ(marker.remedy, "Use 0.1 mm.");
  EXPECT_EQ(marker.evidence.at(0).width, 1);
}

TEST(Scene, ABoardsCongestionIsTheShareThatTracksAndTheirClearanceTake) {
  pcb::Board board{.layers = {{"F.Cu"}, {"B.Cu"}}, .nets = {{"GND"}}};
  board.classes = {{.clearance = 100'000}};
  pcb::setOutline(board, {{geo::rectangle({{0, 0}, {10'000'000, 10'000'000}}).core}});
  pcb::BoardResult result;
  result.wiring.tracks = {{{2'000'000, 4'500'000}, {8'000'000, 4'500'000}, 200'000, 1, 0}};
  const std::vector<HeatMap> maps = sceneOf(board, result).heatMaps;
  ASSERT_EQ(maps.size(), 2U);
  EXPECT_THAT(maps[0].values, testing::Each(0));
  EXPECT_NEAR(maps[1].values.at(4 * 10 + 5), 0.3, 0.05);
  EXPECT_EQ(maps[1].values.at(6 * 10 + 5), 0);

  result.prices = {{{2'500'000, 7'500'000}, 1, 3}, {{2'600'000, 7'500'000}, 1, 2}};
  const HeatMap prices = sceneOf(board, result).heatMaps.back();
  EXPECT_EQ(prices.measure, Measure::price);
  EXPECT_EQ(prices.values.at(7 * 10 + 2), 3);
}

TEST(RunPlots, ALineEndsWhereARunStartsAfresh) {
  const auto linesFor = [](std::vector<Progress> history) {
    const std::string plots = runPlots({.history = std::move(history)});
    const std::regex line("<polyline points=\"([^\"]*)\"");
    std::vector<std::ptrdiff_t> points;
    for (auto at = std::sregex_iterator(plots.begin(), plots.end(), line); at != std::sregex_iterator(); ++at)
      points.push_back(std::ranges::count(at->str(1), ','));
    points.resize(points.size() / 2);  // the overflow has the same lines as the cost
    return points;
  };
  const Progress first{.cost = 9, .phase = "initial"}, priced{.cost = 8, .phase = "price"};
  const Progress other{.cost = 2, .phase = "initial"};
  EXPECT_THAT(linesFor({first, first, priced}), ElementsAre(2, 2));
  EXPECT_THAT(linesFor({first, priced, other}), ElementsAre(1, 2, 1));
  EXPECT_THAT(linesFor({first, other}), ElementsAre(1, 1));
}

TEST(Chart, CopesWithNoPointsOnePointAndZeroOnALogAxis) {
  for (const std::vector<ChartPoint>& points : {std::vector<ChartPoint>{}, {{3, 3}}, {{0, 0}, {1, 100}}}) {
    const std::string figure = chartFigure({"t", {}, {.logarithmic = true}, {{"s", points}}});
    EXPECT_THAT(figure, Not(testing::ContainsRegex("nan|inf")));
  }
  EXPECT_EQ(readableNumber(-1234567.4), "-1,234,567");
}

}  // namespace
}  // namespace tollway::report
