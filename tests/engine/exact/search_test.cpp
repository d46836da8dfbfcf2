#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "engine/base/parallel.hpp"
#include "tests/engine/exact/small_boxes.hpp"
#include "tests/support/files.hpp"

namespace tollway::test {
namespace {

/// Three nets that all cross each other, so two of them must leave the first layer.
Switchbox threeCrossings() {
  return {.model = Switchbox::Model::NodeDisjoint,
          .columns = 7,
          .rows = 6,
          .layers = 3,
          .top = {0, 1, 0, 2, 0, 3, 0},
          .bottom = {0, 3, 0, 2, 0, 1, 0}};
}
constexpr double threeCrossingsOptimum = 9 + 5 + 9 + 4;

Outcome exactOutcome(const Switchbox& box, Settings settings, const SwitchboxWiring* earlier = nullptr) {
  settings.method = "exact";
  Monitor monitor;
  return route(box, settings, monitor, earlier).outcome;
}

TEST(ExactSearch, CountsTheViasOfCrossingsWithoutBranching) {
  const Outcome outcome = exactOutcome(threeCrossings(), {});
  EXPECT_EQ(outcome.status, Status::Optimal);
  EXPECT_EQ(outcome.cost, threeCrossingsOptimum);
  EXPECT_EQ(outcome.counters.at("exact_nodes"), 0);
}

TEST(ExactSearch, GivesATrueBoundAndNoProofAtItsLimits) {
  for (const bool nodes : {true, false}) {
    Settings settings;
    settings.exact.crossings = false;
    (nodes ? settings.exact.mostNodes : settings.exact.mostColumns) = 3;
    const Outcome outcome = exactOutcome(threeCrossings(), settings);
    EXPECT_EQ(outcome.status, Status::Routed);
    EXPECT_GE(outcome.lowerBound, threeCrossingsOptimum - 4);
    EXPECT_LT(outcome.lowerBound, threeCrossingsOptimum);
    EXPECT_THAT(outcome.warnings,
                testing::Contains(testing::HasSubstr(nodes ? "most_nodes" : "most_columns")));
  }
}

TEST(ExactSearch, KeepsItsRoutingAndBoundWhenCancelled) {
  Settings settings{.method = "exact"};
  settings.exact.crossings = false;
  Monitor monitor([&](const Progress& progress) {
    if (progress.bound) monitor.cancel();
  });
  const Outcome outcome = route(threeCrossings(), settings, monitor).outcome;
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_GT(outcome.lowerBound, 0);
  EXPECT_LT(outcome.lowerBound, threeCrossingsOptimum);
}

TEST(ExactSearch, ClaimsNothingAboutRoutesItMayNotMove) {
  const SwitchboxWiring detour{
      .rows = 6, .routes = {{}, {{{3, 0}, {3, 0, 3}}, {{3, 0, 3}, {3, 5, 3}}, {{3, 5}, {3, 5, 3}}}, {}}};
  const Outcome outcome = exactOutcome(threeCrossings(), {.locked = {"2"}}, &detour);
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_EQ(outcome.cost, threeCrossingsOptimum + 2);
  EXPECT_FALSE(outcome.lowerBound);
}

TEST(ExactSearch, GivesOneResultAtAnyThreadCount) {
  Random random(3);
  const Switchbox box = randomBox(random, Switchbox::Model::Manhattan, 7, 7, 9);
  std::vector<Result<SwitchboxWiring>> results;
  for (const int threads : {1, 3}) {
    Monitor monitor;
    withThreads(threads, [&] { results.push_back(route(box, exactVariants()[2], monitor)); });
  }
  EXPECT_EQ(results[0].wiring, results[1].wiring);
  EXPECT_EQ(results[0].outcome.counters, results[1].outcome.counters);
}

TEST(ExactSearch, ProvesThePublishedResultsOfTheModifiedDenseBox) {
  if (!std::filesystem::exists(sharedData("switchbox"))) GTEST_SKIP() << "../shared is missing";
  const TempFolder folder;
  const auto run = [&](const std::string& model) {
    return runCli({"route", sharedData("switchbox/modified_dense." + model + ".json").string(), "--method",
                   "exact", "-o", folder.path("out.json"), "--summary", folder.path("summary.json")});
  };
  EXPECT_EQ(run("knock-knee").code, 0);
  EXPECT_THAT(folder.read("summary.json"), testing::HasSubstr(R"("lower_bound": 452)"));
  EXPECT_EQ(run("manhattan").code, 3);
}

}  // namespace
}  // namespace tollway::test
