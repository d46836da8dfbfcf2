#include <gmock/gmock.h>

#include <set>

#include "engine/api/run.hpp"
#include "tests/support/placed.hpp"
#include "tests/support/texts.hpp"

namespace tollway::test {
namespace {

using testing::HasSubstr;

PlacedResult routedPlaced(const PlacedChip& chip, const Settings& settings = {},
                          const RouteGuides* earlier = nullptr) {
  Monitor monitor;
  return route(chip, settings, monitor, earlier);
}

PlacedChip controllerChip() { return placedChipOf(readFile(projectFile("configs/chips/controller.def"))); }

/// On every horizontal layer, but for `gap` units at the bottom of m3.
std::string wallWithGap(int gap) {
  return fmt::format(
      "BLOCKAGES 3 ; - LAYER m1 RECT ( 12000 0 ) ( 18000 30000 ) ;\n"
      "- LAYER m3 RECT ( 12000 {} ) ( 18000 30000 ) ;\n"
      "- LAYER m5 RECT ( 12000 0 ) ( 18000 30000 ) ; END BLOCKAGES\n",
      gap);
}

std::set<int> wireLayersOf(const PlacedResult& result, std::size_t net) {
  std::set<int> layers;
  for (const ChipSegment& segment : result.gcells.routes.of(net))
    if (segment.axis() != Axis::Z) layers.insert(segment.from.layer);
  return layers;
}

Amount tracksEastOf(const PlacedResult& result, Tile from) {
  return result.gcells.chip.edgeCapacities[result.gcells.chip.edgeOf(from, Axis::X)];
}

TEST(PlacedChip, ANetGetsItsRowOfGcellsAndTheLayersAboveItsPins) {
  const PlacedChip chip = placedChipOf(defWith(netsAcross(1)));
  const PlacedResult result = routedPlaced(chip);
  EXPECT_THAT(result.wiring.rects, testing::UnorderedElementsAre(LayerRect{0, 12000, 30000, 15000, 2},
                                                                 LayerRect{0, 12000, 3000, 15000, 0},
                                                                 LayerRect{0, 12000, 3000, 15000, 1},
                                                                 LayerRect{27000, 12000, 30000, 15000, 0},
                                                                 LayerRect{27000, 12000, 30000, 15000, 1}));
  EXPECT_EQ(result.outcome.status, Status::Routed);
  EXPECT_EQ(result.outcome.counters.at("wirelength_um"), 27);

  for (std::size_t left = 0; left < result.wiring.rects.size(); ++left) {
    RouteGuides broken = result.wiring;
    broken.rects.erase(broken.rects.begin() + static_cast<std::ptrdiff_t>(left));
    --broken.starts[1];
    EXPECT_EQ(trace(chip, broken, {}).outcome.unrouted, 1) << left;
  }
}

TEST(PlacedChip, CapacityIsTheTracksThatAreFreeLessTheAdjustments) {
  // The stripe covers the tracks at 900 and 1100, and is too near those at 700 and 1300.
  const PlacedChip chip = placedChipOf(defWith(
      "SPECIALNETS 1 ; - VDD + ROUTED m3 400 ( 0 1000 ) ( 30000 * ) ; END SPECIALNETS\n" + netsAcross(1)));
  const PlacedResult plain = routedPlaced(chip);
  EXPECT_EQ(tracksEastOf(plain, {4, 0, 2}), 11);
  EXPECT_EQ(tracksEastOf(plain, {4, 1, 2}), 15);
  EXPECT_EQ(tracksEastOf(plain, {4, 1, 1}), 0);
  EXPECT_EQ(tracksEastOf(plain, {4, 1, 0}), 0);

  Settings settings;
  settings.placed.adjustment = 0.2;
  settings.placed.layerAdjustments = {{"m4-m5", 0.6}};
  settings.placed.regionAdjustments = {{{"region", "0, 6, 30, 9"}, {"adjustment", "0.5"}, {"layers", "m3"}}};
  const PlacedResult adjusted = routedPlaced(chip, settings);
  EXPECT_EQ(tracksEastOf(adjusted, {4, 1, 2}), 12);
  EXPECT_EQ(tracksEastOf(adjusted, {4, 2, 2}), 6);
  EXPECT_EQ(tracksEastOf(adjusted, {4, 2, 4}), 6);
}

TEST(PlacedChip, ClocksAndSignalsKeepToTheirLayers) {
  const PlacedChip chip = placedChipOf(defWith(netsAcross(2, "+ USE CLOCK")));
  Settings settings;
  settings.placed.signalLayers = "m2-m3";
  settings.placed.clockLayers = "m4-m5";
  const PlacedResult result = routedPlaced(chip, settings);
  EXPECT_TRUE(result.outcome.legal());
  EXPECT_EQ(wireLayersOf(result, 0), std::set{4});
  EXPECT_EQ(wireLayersOf(result, 1), std::set{2});
  EXPECT_FALSE(trace(chip, routedPlaced(chip).wiring, settings).outcome.legal());
  settings.placed.signalLayers = "m2";
  EXPECT_THAT(refusalOf([&] { routedPlaced(chip, settings); }), HasSubstr("a horizontal and a vertical one"));
}

TEST(PlacedChip, AWideNetTakesTheTracksBesideIt) {
  const std::string rule = "NONDEFAULTRULES 1 ; - wide + LAYER m3 WIDTH 200 ; END NONDEFAULTRULES\n";
  const std::string nets = netsAcross(3, "+ NONDEFAULTRULE wide");
  EXPECT_TRUE(routedPlaced(placedChipOf(defWith(rule + wallWithGap(1050) + nets))).outcome.legal());
  EXPECT_GT(routedPlaced(placedChipOf(defWith(rule + wallWithGap(850) + nets))).outcome.totalOverflow, 0);
}

TEST(PlacedChip, ACriticalNetKeepsTheShortWay) {
  // One track leads straight through the wall, and the others lie at the bottom of the die.
  const std::string wall =
      "BLOCKAGES 3 ; - LAYER m3 RECT ( 12000 3000 ) ( 18000 12950 ) ;\n"
      "- LAYER m3 RECT ( 12000 13250 ) ( 18000 30000 ) ;\n"
      "- LAYER m5 RECT ( 12000 0 ) ( 18000 30000 ) ; END BLOCKAGES\n";
  const PlacedChip chip = placedChipOf(defWith(wall + netsAcross(3)));
  for (std::size_t net = 0; net < 3; ++net) {
    Settings settings;
    settings.placed.criticalNets = {chip.nets[net].name};
    const PlacedResult result = routedPlaced(chip, settings);
    EXPECT_TRUE(result.outcome.legal());
    EXPECT_EQ(wireLayersOf(result, net), std::set{2}) << net;
  }
}

TEST(PlacedChip, ARoutedNetGetsNoGuidesButTakesItsTrack) {
  const std::string wire = "+ ROUTED m1 ( 700 13100 ) via1 via2 ( 27300 * ) via2 via1";
  const PlacedResult result = routedPlaced(placedChipOf(defWith(netsAcross(2, wire))));
  EXPECT_TRUE(result.outcome.legal());
  EXPECT_TRUE(result.wiring.of(0).empty());
  EXPECT_EQ(tracksEastOf(result, {4, 4, 2}), 14);
  const std::string part = "+ ROUTED m1 ( 700 13100 ) via1 via2 ( 20000 * )";
  EXPECT_FALSE(routedPlaced(placedChipOf(defWith(netsAcross(2, part)))).wiring.of(0).empty());
}

TEST(PlacedChip, ACutProvesAPlacementUnroutableJustWhenTheTracksAreTooFew) {
  const Outcome tight = routedPlaced(placedChipOf(defWith(wallWithGap(1250) + netsAcross(6)))).outcome;
  EXPECT_EQ(tight.status, Status::Routed);
  const Outcome over = routedPlaced(placedChipOf(defWith(wallWithGap(1250) + netsAcross(7)))).outcome;
  EXPECT_EQ(over.status, Status::Unroutable);
  EXPECT_EQ(over.cut.value_or(Cut()).capacity, 6);
  EXPECT_EQ(over.cut.value_or(Cut()).demand, 7);
}

TEST(PlacedChip, EveryMethodGivesGuidesThatPassTheCheck) {
  const PlacedChip chip = placedChipOf(defWith(wallWithGap(9000) + netsAcross(5)));
  for (const std::string& method : methodNames()) {
    const Settings settings{.method = method};
    const PlacedResult result = routedPlaced(chip, settings);
    EXPECT_TRUE(result.outcome.legal()) << method;
    EXPECT_TRUE(trace(chip, result.wiring, settings).outcome.legal()) << method;
    EXPECT_FALSE(result.outcome.lowerBound) << method;
  }
}

TEST(PlacedChip, TheSameGuidesOnAnyThreadsAndKeptWhereNothingMoved) {
  PlacedChip chip = controllerChip();
  const RouteGuides first = routedPlaced(chip, {.threads = 1}).wiring;
  EXPECT_EQ(routedPlaced(chip, {.threads = 3}).wiring, first);
  EXPECT_EQ(routedPlaced(chip, {.seed = 5, .keep = true}, &first).wiring, first);

  const std::uint32_t moved = chip.pinsOf(chip.nets[1])[0].cell;
  chip.cells[moved].transform.y += 8000;
  const PlacedResult second = routedPlaced(chip, {.keep = true}, &first);
  EXPECT_TRUE(second.outcome.legal());
  for (std::size_t net = 0; net < chip.nets.size(); ++net) {
    if (std::ranges::count(chip.pinsOf(chip.nets[net]), moved, &PlacedChip::CellPin::cell) > 0) continue;
    EXPECT_TRUE(std::ranges::equal(second.wiring.of(net), first.of(net))) << chip.nets[net].name;
  }
}

TEST(PlacedChip, ACertificateHoldsOnlyForItsOwnGcells) {
  const PlacedChip chip = controllerChip();
  const Outcome proved = routedPlaced(chip, {.certificate = true}).outcome;
  ASSERT_NE(proved.certificate, nullptr);
  EXPECT_GT(proved.latticeBound.value_or(0), 0.8 * proved.cost);
  EXPECT_LE(proved.latticeBound.value_or(0), proved.cost);
  Outcome confirmed;
  confirm(*proved.certificate, chip, {}, confirmed);
  EXPECT_EQ(confirmed.latticeBound, proved.latticeBound);

  Settings other;
  other.placed.gcell = 2;
  Outcome rejected;
  confirm(*proved.certificate, chip, other, rejected);
  EXPECT_FALSE(rejected.latticeBound);
  EXPECT_TRUE(std::ranges::any_of(rejected.findings, &Finding::fault));
}

}  // namespace
}  // namespace tollway::test
