#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/negotiate/kick_list.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway::test {
namespace {

/// A grid whose edges hold one net each.
Graph unitGrid(std::uint32_t columns, std::uint32_t rows) {
  Graph graph = graphOf(static_cast<int>(columns * rows), {}, {});
  for (std::uint32_t node = 0; node < columns * rows; ++node) {
    const std::uint32_t x = node % columns, y = node / columns;
    graph.nodes[node].at = {1.0 * x, 1.0 * y};
    if (x > 0) graph.edges.push_back({node - 1, node, 1, 1});
    if (y > 0) graph.edges.push_back({node - columns, node, 1, 1});
  }
  return graph;
}

std::map<std::uint32_t, int> drawAll(KickList& list) {
  Random random(1);
  std::map<std::uint32_t, int> counts;
  while (!list.empty()) ++counts[idx(list.draw(random))];
  return counts;
}

TEST(KickList, AGainBringsBackOnlyTheNetsNearIt) {
  using testing::Pair;
  const std::vector nets{NetId{0}, NetId{1}, NetId{3}};
  KickList list(nets, 4, 5);
  EXPECT_THAT(drawAll(list), testing::ElementsAre(Pair(0, 5), Pair(1, 5), Pair(3, 5)));
  list.noteConflict(NetId{0}, NetId{3});
  list.noteGain(std::vector{NetId{3}});
  EXPECT_THAT(drawAll(list), testing::ElementsAre(Pair(0, 5), Pair(3, 5)));
  EXPECT_TRUE(KickList(nets, 4, 0).empty());
}

TEST(LargeNet, TheNodesSearchedGrowInStepWithItsPins) {
  const auto searchedForEachPin = [](std::uint32_t columns) {
    Graph comb = unitGrid(columns, 6);
    Graph::Net& net = comb.nets.emplace_back(Graph::Net{.name = "comb"});
    for (std::uint32_t x = 0; x < columns; x += 3) net.pins.insert(net.pins.end(), {x, 5 * columns + x});
    Monitor monitor;
    const Outcome outcome = route(comb, {}, monitor).outcome;
    EXPECT_TRUE(outcome.legal());
    EXPECT_LE(outcome.cost, 2.0 * columns);
    return outcome.counters.at("nodes_searched") / columns;
  };
  EXPECT_LT(searchedForEachPin(2700), 1.3 * searchedForEachPin(900));
}

TEST(Tuning, WarnsOfAKeyThatHasAFieldOfItsOwn) {
  Graph graph = unitGrid(2, 2);
  graph.nets.push_back({"a", {0, 3}});
  const Outcome outcome = run(graph, {.tuning = {{"via_cost", 3}, {"price.clamp", 3}}}).outcome;
  EXPECT_THAT(outcome.warnings, testing::ElementsAre(testing::StartsWith("'via_cost' has no effect")));
}

TEST(Phases, EndNoWorseForRunningAgainAfterPack) {
  Random random(3);
  for (int trial = 0; trial < 10; ++trial) {
    Graph graph = unitGrid(5, 5);
    for (int n = 0; n < 9; ++n)
      graph.nets.push_back({std::to_string(n), {random.below(25), random.below(25)}});
    const auto scoreOf = [&](std::vector<std::string> phases) {
      Monitor monitor;
      const Outcome outcome =
          route(graph, {.effort = "fast", .phases = std::move(phases), .tuning = {{"minimax.crowding", 0}}},
                monitor)
              .outcome;
      return std::tuple(outcome.totalOverflow, outcome.maxOverflow, outcome.cost);
    };
    EXPECT_LE(scoreOf({"initial", "minimax", "pack", "minimax"}), scoreOf({"initial", "minimax", "pack"}));
  }
}

TEST(OverflowWeights, TheLongestPatternWinsAndNoneIsNegative) {
  const std::map<std::string, double> weights{{"edge*", 7}, {"edge 0 *", 3}};
  EXPECT_EQ(longestMatch(weights, "edge 0 (a-b)"), 3);
  EXPECT_EQ(longestMatch(weights, "edge 1 (b-c)"), 7);
  EXPECT_EQ(longestMatch(weights, "node a"), std::nullopt);
  EXPECT_THROW((Settings{.overflowWeights = {{"*", -1}}}.validate()), Error);
}

}  // namespace
}  // namespace tollway::test
