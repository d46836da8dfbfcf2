#include <gmock/gmock.h>

#include "engine/api/run.hpp"
#include "engine/base/parallel.hpp"
#include "engine/lp/driver.hpp"
#include "engine/lp/solver.hpp"
#include "tests/support/files.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway {
namespace {

using testing::HasSubstr;

template <class Design>
auto routedBy(const Design& design, const Settings& settings) {
  Monitor monitor;
  return route(design, settings, monitor);
}

Chip busyChip(std::vector<Chip::Layer> layers, int nets = 50) {
  Random random(8);
  Chip chip{.columns = 9, .rows = 9, .layers = std::move(layers)};
  for (int net = 0; net < nets; ++net) {
    std::vector<Tile> pins(2 + net % 4);
    for (Tile& pin : pins)
      pin = {static_cast<std::int16_t>(random.below(9)), static_cast<std::int16_t>(random.below(9)), 0};
    chip.addNet("n" + std::to_string(net), pins);
  }
  return chip;
}

TEST(LpMethods, EachConnectsPlanarAndLayeredChipsTheSameOnAnyThreads) {
  for (const Chip& chip : {busyChip({{5, 5}}), busyChip({{4, 0, 1, 1}, {0, 10, 1, 1}, {6, 0, 1, 1}})}) {
    for (const std::string& method : lpMethodNames()) {
      SCOPED_TRACE(method);
      std::vector<Result<ChipWiring>> results;
      for (const int threads : {1, 3})
        withThreads(threads, [&] { results.push_back(routedBy(chip, {.method = method})); });
      const Outcome& outcome = results[0].outcome;
      EXPECT_EQ(results[0].wiring, results[1].wiring);
      EXPECT_EQ(outcome.unrouted, 0);
      EXPECT_TRUE(outcome.lpValue && outcome.fractionalNets);
      EXPECT_EQ(outcome.lowerBound.has_value(), method == "column-generation");
    }
  }
}

TEST(LpMethods, EverySolverAndAlgorithmFindsTheSameValue) {
  const Chip chip = busyChip({{5, 5}});
  for (const char* method : {"lp-combined", "lp-unimodular"}) {
    const double value = routedBy(chip, {.method = method}).outcome.lpValue.value();
    for (const std::string& solver : lp::availableSolvers()) {
      for (const char* algorithm : {"dual", "primal", "interior", "interior-no-crossover"}) {
        const Outcome outcome =
            routedBy(chip, {.method = method, .lp = {.solver = solver, .algorithm = algorithm}}).outcome;
        EXPECT_NEAR(outcome.lpValue.value_or(0), value, 1e-4 * value) << method << solver << algorithm;
      }
    }
  }
}

TEST(LpMethods, CandidatesAreTheTwoLsAndTheFirstRouteIsNotAmongThem) {
  Chip chip{.columns = 5, .rows = 5, .layers = {{9, 9}}};
  chip.addNet("corner", std::vector<Tile>{{0, 0, 0}, {4, 4, 0}});
  const Result<ChipWiring> result = routedBy(chip, {.method = "lp-penalty"});
  EXPECT_EQ(result.outcome.counters.at("candidate_trees"), 2);
  EXPECT_EQ(result.wiring.segments.size(), 2U);
}

TEST(LpMethods, CandidatesThatDoNotFitMeanSlacksAndProveNothing) {
  Chip chip{.columns = 4, .rows = 2, .layers = {{1, 1}}};
  for (const char* name : {"a", "b"}) chip.addNet(name, std::vector<Tile>{{0, 0, 0}, {3, 0, 0}});
  const Outcome few = routedBy(chip, {.method = "lp-wirelength", .lp = {.extraTrees = 0}}).outcome;
  EXPECT_EQ(few.status, Status::Incomplete);
  EXPECT_THAT(few.warnings, testing::ElementsAre(HasSubstr("slacks")));

  const Outcome high =
      routedBy(chip, {.method = "lp-rounding", .certificate = true, .lp = {.extraTrees = 0}}).outcome;
  EXPECT_EQ(high.lpValue, 306);  // far above the optimum
  EXPECT_LE(high.lowerBound.value(), 8);

  EXPECT_EQ(routedBy(chip, {.method = "lp-wirelength"}).outcome.status, Status::Routed);
  EXPECT_EQ(
      routedBy(chip, {.method = "lp-wirelength", .lp = {.repair = "always", .extraTrees = 0}}).outcome.cost,
      8);
}

TEST(LpMethods, DualsCanStartThePricePhase) {
  const Graph graph = test::graphOf(2, {{0, 1, 4, 1}, {0, 1, 5, 2}}, {{0, 1}, {0, 1}});
  Settings settings{.method = "lagrangian", .tuning = {{"price.sweeps", 0}}};
  EXPECT_THAT(routedBy(graph, settings).outcome.prices, testing::IsEmpty());
  settings.lp.startPrices = true;
  EXPECT_THAT(routedBy(graph, settings).outcome.prices, testing::ElementsAre(testing::Pair(0, 1)));
}

TEST(LpMethods, StoppedRunKeepsItsFirstRoutes) {
  const Chip chip = busyChip({{5, 5}});
  for (const std::string& method : lpMethodNames()) {
    for (const int reports : {1, 2, 3}) {
      Monitor monitor([&, seen = 0](const Progress&) mutable {
        if (++seen == reports) monitor.cancel();
      });
      EXPECT_EQ(route(chip, {.method = method}, monitor).outcome.unrouted, 0) << method;
    }
  }
}

TEST(ColumnGeneration, ChargesANodeOnceAndClosesTheGap) {
  // Two stars want the hub, which holds one. The other has to go round the rim.
  Graph graph =
      test::graphOf(4, {{0, 3, 1}, {1, 3, 1}, {2, 3, 1}, {0, 1, 4}, {1, 2, 4}}, {{0, 1, 2}, {0, 1, 2}});
  graph.nodes[3].capacity = 1;
  const Outcome outcome = routedBy(graph, {.method = "column-generation", .lp = {.warmRounds = 0}}).outcome;
  EXPECT_NEAR(outcome.lpValue.value(), 11, 1e-6);
  EXPECT_EQ(outcome.status, Status::Optimal);
}

TEST(ColumnGeneration, BothFinishesReachALegalRoutingWithoutRepair) {
  const Chip chip = busyChip({{3, 3}}, 24);
  for (const std::string& solver : lp::availableSolvers()) {
    Settings settings{.method = "column-generation", .lp = {.solver = solver, .repair = "never"}};
    const Outcome dived = routedBy(chip, settings).outcome;
    settings.lp.finish = "integer";
    settings.lp.diveSteps = 1;
    const Outcome whole = routedBy(chip, settings).outcome;
    EXPECT_THAT(dived.gap(), testing::Optional(testing::Lt(0.04))) << solver;
    EXPECT_THAT(whole.gap(), testing::Optional(testing::Lt(0.02))) << solver;
    EXPECT_NEAR(dived.lpValue.value(), dived.lowerBound.value(), 1.5) << solver;
  }
}

TEST(LpMethods, EachWritesItsModelAsMps) {
  const test::TempFolder folder;
  const std::string chip = folder.write(
      "chip.txt",
      "grid 2 2\nvertical capacity 1\nhorizontal capacity 1\nnum net 2\na 0 2\n0 0\n1 1\nb 1 2\n0 0\n1 1\n");
  for (const std::string& method : lpMethodNames()) {
    test::runCli({"route", chip, "-o", folder.path("out"), "--method", method, "--set",
                  "lp.mps=" + folder.path(method)});
    EXPECT_THAT(folder.read(method),
                testing::AllOf(testing::StartsWith("NAME"), testing::EndsWith("ENDATA\n")))
        << method;
  }
}

}  // namespace
}  // namespace tollway
