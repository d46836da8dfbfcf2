#include "engine/certificate/verifier.hpp"

#include <gmock/gmock.h>

#include "engine/api/run.hpp"
#include "engine/base/parallel.hpp"
#include "engine/graph/route/graph_fabric.hpp"
#include "engine/lp/driver.hpp"
#include "engine/negotiate/initial.hpp"
#include "engine/proof/price_proof.hpp"
#include "io/certificate/certificate_file.hpp"
#include "tests/support/files.hpp"
#include "tests/support/small_graphs.hpp"
#include "tests/support/texts.hpp"

namespace tollway {
namespace {

using testing::HasSubstr;
using testing::Optional;

template <class Design>
Outcome proved(const Design& design, Settings settings = {}) {
  settings.certificate = true;
  Monitor monitor;
  return route(design, settings, monitor).outcome;
}

/// Two directions on three layers, tight enough for prices, with wide nets and nets of many pins.
Chip tightLayeredChip(std::uint64_t seed) {
  Random random(seed);
  Chip chip{.columns = 10, .rows = 9, .layers = {{5, 0, 1, 1}, {0, 13, 1, 1}, {9, 0, 2, 1}}};
  for (int net = 0; net < 36; ++net) {
    std::vector<Tile> pins(net % 6 == 0 ? 12 : 2 + net % 3);
    for (Tile& pin : pins)
      pin = {static_cast<std::int16_t>(random.below(10)), static_cast<std::int16_t>(random.below(9)), 0};
    chip.addNet("n" + std::to_string(net), pins, net % 7 == 0 ? 2 : 1);
  }
  return chip;
}

std::string rejection(const Certificate& certificate, const Chip& chip, const Settings& settings) {
  Outcome outcome;
  confirm(certificate, chip, {}, settings, outcome);
  return outcome.lowerBound ? "" : outcome.findings.at(0).message;
}

TEST(Proof, BoundIsBelowTheOptimumAndTheOptimumBelowOurCost) {
  Random random(5);
  int optimal = 0;
  int unroutable = 0;
  for (int round = 0; round < 300; ++round) {
    SCOPED_TRACE(round);
    const Graph graph = test::randomSmallGraph(random);
    const double optimum = test::optimumByBruteForce(graph);
    const Outcome outcome =
        proved(graph, {.method = round % 3 == 0 ? lpMethodNames()[round / 3 % 8] : "hybrid"});
    ASSERT_THAT(outcome.warnings, testing::Each(testing::Not(HasSubstr("checker"))));
    ASSERT_LE(outcome.lowerBound.value_or(0), optimum + 1e-9);
    ASSERT_TRUE(outcome.status == Status::Unroutable ? std::isinf(optimum) : outcome.lowerBound.has_value());
    ASSERT_TRUE(!outcome.legal() || outcome.cost >= optimum - 1e-9);
    ASSERT_TRUE(outcome.status != Status::Optimal || outcome.cost <= optimum + 1e-9);
    ASSERT_TRUE(outcome.certificate);
    optimal += outcome.status == Status::Optimal;
    unroutable += outcome.status == Status::Unroutable;
  }
  EXPECT_GT(optimal, 100);
  EXPECT_GT(unroutable, 30);
}

TEST(Proof, CheckerAcceptsNoRandomCertificateThatIsFalse) {
  Random random(6);
  int accepted = 0;
  for (int round = 0; round < 150; ++round) {
    const Graph graph = test::randomSmallGraph(random);
    const double optimum = test::optimumByBruteForce(graph);
    if (std::isinf(optimum)) continue;
    for (int attempt = 0; attempt < 30; ++attempt) {
      Certificate forged{.scale = 10, .prices = {{random.below(graph.edges.size()), random.below(20)}}};
      const std::vector<std::uint32_t>& pins = graph.nets[0].pins;
      forged.nets.push_back({0, pins[0], random.below(static_cast<std::size_t>(10 * optimum) + 20)});
      for (int moat = random.between(0, 4); moat > 0; --moat)
        forged.nets[0].moats.push_back({pins[random.below(pins.size())], random.below(20)});
      accepted += !faultIn(forged, graph);
      forged.lowerBound = optimum + 0.05;
      ASSERT_TRUE(faultIn(forged, graph)) << round;
      forged.claim = Certificate::Claim::Unroutable;
      ASSERT_TRUE(faultIn(forged, graph)) << round;
    }
  }
  EXPECT_GT(accepted, 100);
}

TEST(Proof, PricesLiftTheBoundAboveTheShortestTrees) {
  const Outcome outcome = proved(test::graphOf(2, {{0, 1, 0.1, 1}, {0, 1, 0.7, 1}}, {{0, 1}, {0, 1}}));
  EXPECT_EQ(outcome.status, Status::Optimal);
  EXPECT_DOUBLE_EQ(outcome.certificate->lowerBound, 0.8);
}

TEST(Proof, CapacityThatNoWireCanUseIsWorthNothing) {
  Graph graph = test::graphOf(2, {{0, 1, 1, 3}, {0, 1, 9, 3}}, {{0, 1}, {0, 1}});
  for (Graph::Net& net : graph.nets) net.width = 2;
  EXPECT_EQ(proved(graph).lowerBound, 10);
}

TEST(Proof, PricesRefuteWhatNoCutDoesEvenUnasked) {
  Monitor monitor;
  const Outcome outcome = route(test::crowdedWithoutACut(), {}, monitor).outcome;
  EXPECT_EQ(outcome.status, Status::Unroutable);
  EXPECT_FALSE(outcome.cut);
  EXPECT_EQ(outcome.findings.at(0).kind, "price_proof");

  Graph roomier = test::crowdedWithoutACut();
  roomier.edges[0].capacity = roomier.edges[3].capacity = 2;
  EXPECT_THAT(faultIn(*outcome.certificate, roomier), Optional(HasSubstr("no more than the capacities")));
}

TEST(Proof, TheSearchForARefutationStopsAtItsBudget) {
  const Graph graph = test::crowdedWithoutACut();
  const GraphFabric fabric(graph,
                           {std::vector(graph.nets.size(), true), std::vector(graph.edges.size(), true)});
  Routing routing(fabric);
  Monitor monitor;
  Negotiator negotiator(routing, monitor, 1);
  routeInitially(negotiator, {});
  EXPECT_TRUE(proof::proveUnroutable(routing, {}, {}, monitor));
  EXPECT_FALSE(proof::proveUnroutable(routing, {}, {.refuteWork = 0}, monitor));
}

TEST(Proof, OneMadeAroundKeptNetsHoldsOnlyForASolutionThatJoinsThem) {
  const test::TempFolder folder;
  const std::string chip = folder.write(
      "chip.txt",
      "grid 3 2\nvertical capacity 1\nhorizontal capacity 1\nnum net 2\na 0 2\n0 0\n2 0\nb 1 2\n0 0\n2 0\n");
  const std::string first = folder.path("first.sol"), second = folder.path("second.sol");
  const std::string alone = folder.path("alone.sol"), proof = folder.path("proof.json");
  ASSERT_EQ(test::runCli({"route", chip, "-o", first}).code, 0);
  ASSERT_EQ(test::runCli({"route", chip, "-o", alone, "--nets", "a"}).code, 0);
  ASSERT_EQ(
      test::runCli({"route", chip, "-o", second, "--keep", first, "--nets", "a", "--certificate", proof})
          .code,
      0);
  const test::CliResult kept = test::runCli({"check", chip, second, "--nets", "a", "--certificate", proof});
  EXPECT_EQ(kept.code, 0);
  EXPECT_THAT(kept.out, HasSubstr("optimal"));
  EXPECT_EQ(test::runCli({"check", chip, alone, "--nets", "a", "--certificate", proof}).code, 1);
}

TEST(Proof, ANetThatIsTooWideForEveryWayIsNamed) {
  Graph graph = test::graphOf(2, {{0, 1, 1, 2}, {0, 1, 1, 2}, {0, 1, 1, 2}}, {{0, 1}, {0, 1}});
  graph.nets[1].width = 3;
  const Outcome outcome = proved(graph);
  EXPECT_EQ(outcome.status, Status::Unroutable);
  EXPECT_THAT(outcome.findings.back().nets, testing::ElementsAre("n1"));
}

TEST(Proof, ACutIsSavedAsPrices) {
  Chip chip{.columns = 3, .rows = 1, .layers = {{1, 0}, {0, 1}, {1, 0}}};
  for (const char* name : {"a", "b", "c"}) chip.addNet(name, std::vector<Tile>{{0, 0, 0}, {2, 0, 0}});
  const Outcome outcome = proved(chip);
  ASSERT_TRUE(outcome.cut && outcome.certificate);
  EXPECT_EQ(outcome.certificate->claim, Certificate::Claim::Unroutable);
}

TEST(Proof, LayeredChipGetsATightBoundWhateverTheThreads) {
  const Chip chip = tightLayeredChip(1);
  std::vector<std::string> texts;
  for (const int threads : {1, 3}) {
    withThreads(
        threads,
        [&] {
          const Outcome outcome = proved(chip, {.viaCost = 0.3, .viaLimit = 9});
          ASSERT_THAT(outcome.gap(), Optional(testing::Lt(0.05)));
          texts.push_back(io::certificateText(*outcome.certificate));
        });
  }
  EXPECT_EQ(texts.at(0), texts.at(1));
  EXPECT_EQ(io::certificateText(io::readCertificate(test::sourceOf(texts[0]))), texts[0]);
  EXPECT_THAT(proved(chip, {.viaCost = 0}).gap(), Optional(testing::Lt(0.05)));
}

TEST(Proof, EveryKindOfDoctoringIsRejected) {
  const Chip chip = tightLayeredChip(2);
  const Certificate honest = *proved(chip).certificate;
  ASSERT_FALSE(faultIn(honest, chip));
  const auto doctored = [&](auto change) {
    Certificate certificate = honest;
    change(certificate);
    return faultIn(certificate, chip).value_or("accepted");
  };
  const auto step = static_cast<Cost>(honest.scale);
  EXPECT_THAT(doctored([](Certificate& c) { c.lowerBound += 1; }), HasSubstr("proves only"));
  EXPECT_THAT(doctored([](Certificate& c) { c.nets.pop_back(); }), HasSubstr("proves only"));
  EXPECT_THAT(doctored([&](Certificate& c) { c.prices[0].units += 100 * step; }), HasSubstr("proves only"));
  EXPECT_THAT(doctored([&](Certificate& c) { c.nets[0].bound += 9 * step; }),
              HasSubstr("a tree that costs less"));
  EXPECT_THAT(doctored([&](Certificate& c) { c.nets[0].moats.back().width += 9 * step; }),
              HasSubstr("encloses the root"));
  EXPECT_THAT(doctored([&](Certificate& c) { c.nets[0].moats[0].node = chip.nodeCount() - 1; }),
              HasSubstr("not around"));
  EXPECT_THAT(doctored([&](Certificate& c) { c.nets[0].root = chip.nodeCount() - 1; }),
              HasSubstr("root is not"));
  EXPECT_THAT(doctored([](Certificate& c) { c.nets[0].root = 1U << 31; }), HasSubstr("out of range"));
  EXPECT_THAT(doctored([](Certificate& c) { c.nets.push_back(c.nets[0]); }), HasSubstr("twice"));
  EXPECT_THAT(doctored([](Certificate& c) { c.prices[0].units = -1; }), HasSubstr("bad price"));
  EXPECT_THAT(doctored([](Certificate& c) { c.prices[0].resource = 1U << 31; }), HasSubstr("does not exist"));
  EXPECT_THAT(doctored([](Certificate& c) { c.prices[0].units = Certificate::maxUnits; }),
              HasSubstr("too large"));
  EXPECT_THAT(doctored([](Certificate& c) { c.scale = 1e200; }), HasSubstr("too large"));
  EXPECT_NE(doctored([](Certificate& c) { c.scale /= 2; }), "accepted");
  EXPECT_NE(doctored([](Certificate& c) { c.claim = Certificate::Claim::Unroutable; }), "accepted");
  EXPECT_TRUE(faultIn(honest, tightLayeredChip(3)));
}

TEST(Proof, HoldsOnlyUnderTheRulesThatItWasMadeFor) {
  Chip chip = tightLayeredChip(1);
  chip.layers[0].horizontal = 20;
  const Settings rules{.exclude = {"n1*"}, .layers = {"1", "2"}, .viaCost = 2, .viaLimit = 12};
  const Certificate certificate = *proved(chip, rules).certificate;
  const auto under = [&](auto change) {
    Settings settings = rules;
    change(settings);
    return rejection(certificate, chip, settings);
  };
  EXPECT_EQ(under([](Settings& s) { s.viaCost = 3, s.exclude.clear(); }), "");
  EXPECT_THAT(under([](Settings& s) { s.viaCost.reset(); }), HasSubstr("--via-cost 2"));
  EXPECT_THAT(under([](Settings& s) { s.viaLimit.reset(); }), HasSubstr("via_limit=12"));
  EXPECT_THAT(under([](Settings& s) { s.layers.clear(); }), HasSubstr("layers=1,2"));
  EXPECT_THAT(under([](Settings& s) { s.exclude.emplace_back("n2"); }), HasSubstr("'n2'"));
}

TEST(Proof, NetWithMorePinsThanTheSearchTakesRestsOnItsMoats) {
  Random random(4);
  Chip chip{.columns = 30, .rows = 30, .layers = {{9, 9}}};
  std::vector<Tile> pins(100);
  for (Tile& pin : pins)
    pin = {static_cast<std::int16_t>(random.below(30)), static_cast<std::int16_t>(random.below(30)), 0};
  chip.addNet("clock", pins);
  const Outcome outcome = proved(chip);
  ASSERT_THAT(outcome.gap(), Optional(testing::Lt(0.05)));
  Certificate raised = *outcome.certificate;
  raised.nets.at(0).bound += 1;
  EXPECT_THAT(faultIn(raised, chip), Optional(HasSubstr("moats add up to less")));
}

TEST(Proof, FileReadsAlikeHoweverItWasSavedAndNeverInPart) {
  const std::string text = io::certificateText({.lowerBound = 2.5,
                                                .scale = 8,
                                                .viaLimit = 3,
                                                .layers = {1, 2},
                                                .skipped = {4},
                                                .prices = {{1, 2}},
                                                .nets = {{0, 1, 9, {{2, 9}}}}});
  for (const std::string& variant : test::savedVariants(text))
    EXPECT_EQ(io::certificateText(io::readCertificate(io::decodeSource("proof", variant))), text);
  for (std::size_t length = 0; length + 1 < text.size(); ++length) {
    EXPECT_NE(test::refusalOf([&] { io::readCertificate(test::sourceOf(text.substr(0, length))); }),
              "accepted");
  }
}

TEST(Proof, CommandLineSavesChecksAndRejects) {
  const test::TempFolder folder;
  const std::string chip = folder.write(
      "chip.txt",
      "grid 3 2\nvertical capacity 1\nhorizontal capacity 1\nnum net 2\na 0 2\n0 0\n2 0\nb 1 2\n0 0\n2 0\n");
  const std::string proof = folder.path("proof.json");
  const std::string solution = folder.path("chip.sol");
  ASSERT_EQ(test::runCli({"route", chip, "-o", solution, "--certificate", proof}).code, 0);
  const test::CliResult good = test::runCli({"check", chip, solution, "--certificate", proof});
  EXPECT_EQ(good.code, 0);
  EXPECT_THAT(good.out, HasSubstr("optimal"));

  std::string text = folder.read("proof.json");
  text.replace(text.find("\"lower_bound\": 6"), 16, "\"lower_bound\": 7");
  const test::CliResult raised =
      test::runCli({"check", chip, "--certificate", folder.write("raised.json", text)});
  EXPECT_EQ(raised.code, 1);
  EXPECT_THAT(raised.out, HasSubstr("proves only 6"));
  EXPECT_EQ(test::runCli(
                {"check", chip, "--certificate", folder.write("cut.json", text.substr(0, text.size() - 9))})
                .code,
            2);
}

}  // namespace
}  // namespace tollway
