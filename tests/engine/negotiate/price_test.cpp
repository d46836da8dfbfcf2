#include <gtest/gtest.h>

#include <tollway.hpp>

#include "tests/support/chips.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway::test {
namespace {

TEST(Lagrangian, BreaksTiesByThePresentLoad) {
  const Graph graph = graphOf(2, {{0, 1, 1, 1}, {0, 1, 2, 1}}, {{0, 1}, {0, 1}});
  const Outcome outcome = run(graph, {.method = "lagrangian"}).outcome;
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_EQ(outcome.cost, 3);
}

TEST(Lagrangian, NoPriceExceedsItsOverflowWeight) {
  // Both edges of the path stay over their capacity, so both prices climb as far as they may.
  const Graph graph = graphOf(3, {{0, 1, 1, 1}, {1, 2, 1, 1}}, {{0, 2}, {0, 2}});
  Settings settings{
      .method = "lagrangian", .overflowWeights = {{"edge 1 *", 2}}, .tuning = {{"price.overflow_weight", 5}}};
  const std::vector<std::pair<std::uint32_t, float>> expected{{0, 5}, {1, 2}};
  EXPECT_EQ(run(graph, settings).outcome.prices, expected);
}

TEST(Lagrangian, ClearsACongestedChip) {
  Random random(3);
  const Chip chip = randomChip(random, 16, 1, 6, 260);
  ASSERT_GT(run(chip, {.phases = {"initial"}}).outcome.totalOverflow, 10);
  EXPECT_EQ(run(chip, {.method = "lagrangian"}).outcome.status, Status::Routed);
}

TEST(Polish, ShortensWithoutAddingOverflow) {
  Random random(4);
  const Chip chip = randomChip(random, 16, 2, 6, 250);
  const Outcome rough = run(chip, {.phases = {"initial", "minimax"}}).outcome;
  const Outcome polished = run(chip, {.phases = {"initial", "minimax", "polish"}}).outcome;
  EXPECT_EQ(rough.status, Status::Routed);
  EXPECT_EQ(polished.status, Status::Routed);
  EXPECT_LT(polished.cost, rough.cost);
}

TEST(Monitor, CancellingGivesTheBestResultSoFar) {
  Random random(5);
  const Chip chip = randomChip(random, 16, 4, 1, 400);
  std::vector<std::int64_t> seen;
  Monitor monitor([&](const Progress& progress) {
    seen.push_back(progress.totalOverflow);
    if (seen.size() == 4) monitor.cancel();
  });
  const Outcome outcome = run(chip, {}, monitor).outcome;
  EXPECT_EQ(outcome.status, Status::Incomplete);
  EXPECT_EQ(outcome.unrouted, 0);
  EXPECT_EQ(outcome.totalOverflow, std::ranges::min(seen));
  EXPECT_LT(outcome.totalOverflow, seen[0]);
}

}  // namespace
}  // namespace tollway::test
