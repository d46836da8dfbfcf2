#include <gmock/gmock.h>

#include <set>
#include <tollway.hpp>

#include "engine/graph/check/graph_check.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway::test {
namespace {

using testing::ElementsAre;

/// Adds zero capacities, parallel edges and, now and then, a pin that no edge reaches.
Graph awkwardGraph(Random& random) {
  Graph graph = randomSmallGraph(random);
  if (random.below(3) == 0) graph.edges[random.below(graph.edges.size())].capacity = 0;
  if (random.below(3) == 0) graph.edges.back() = graph.edges[random.below(graph.edges.size())];
  if (random.below(25) == 0) {
    graph.nets[1].pins.push_back(static_cast<std::uint32_t>(graph.nodes.size()));
    graph.nodes.push_back({"island"});
  }
  return graph;
}

/// Counts the loads afresh, without the project's checker.
bool isLegal(const Graph& graph, const GraphWiring& wiring) {
  std::vector<Amount> loads(graph.resourceCount());
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    const Graph::Net& net = graph.nets[n];
    std::set<std::uint32_t> reached{net.pins[0]};
    for (std::size_t pass = 0; pass < wiring.routes[n].size(); ++pass) {
      for (const std::uint32_t e : wiring.routes[n]) {
        const Graph::Edge& edge = graph.edges[e];
        if (reached.contains(edge.from) || reached.contains(edge.to)) reached.insert({edge.from, edge.to});
      }
    }
    if (!std::ranges::all_of(net.pins, [&](std::uint32_t pin) { return reached.contains(pin); }))
      return false;
    for (const std::uint32_t node : reached) loads[graph.resourceOfNode(node)] += net.width;
    for (const std::uint32_t e : wiring.routes[n]) {
      loads[e] += net.width;
      for (const std::uint32_t limit : graph.edges[e].uses) ++loads[graph.resourceOfLimit(limit)];
    }
  }
  for (std::uint32_t r = 0; r < loads.size(); ++r)
    if (loads[r] > graph.capacity(r)) return false;
  return true;
}

TEST(RandomGraphs, AgreeWithBruteForce) {
  std::map<std::string, int> routed;
  int routable = 0, hopeless = 0, cut = 0;
  for (int seed = 1; seed <= 500; ++seed) {
    Random random(seed);
    const Graph graph = awkwardGraph(random);
    const double optimum = optimumByBruteForce(graph);
    ++(optimum < HUGE_VAL ? routable : hopeless);
    for (const char* method : {"hybrid", "minimax", "lagrangian"}) {
      SCOPED_TRACE(std::string(method) + " on seed " + std::to_string(seed));
      const auto [wiring, outcome] = run(graph, {.method = method, .threads = 1});
      ASSERT_EQ(outcome.legal(), isLegal(graph, wiring));
      ASSERT_TRUE(outcome.status != Status::Unroutable || optimum == HUGE_VAL);
      ASSERT_TRUE(!outcome.legal() || outcome.cost >= optimum - 1e-9);
      routed[method] += outcome.legal() ? 1 : 0;
      cut += outcome.cut ? 1 : 0;
    }
  }
  ASSERT_GT(routable, 150);
  ASSERT_GT(hopeless, 100);
  for (const auto& [method, count] : routed) EXPECT_GE(count, 0.99 * routable) << method;
  EXPECT_GT(cut, 3 * hopeless / 2);
}

TEST(RandomGraphs, NoSetOfResourcesIsACutOfARoutableOne) {
  int checked = 0;
  for (int seed = 1; seed <= 100; ++seed) {
    Random random(seed);
    const Graph graph = awkwardGraph(random);
    if (optimumByBruteForce(graph) == HUGE_VAL) continue;
    for (int trial = 0; trial < 100; ++trial, ++checked) {
      std::vector<std::uint32_t> resources(random.between(0, 5));
      for (std::uint32_t& r : resources) r = random.below(graph.resourceCount());
      ASSERT_FALSE(checkGraphCut(graph, resources, {.wanted = std::vector(graph.nets.size(), true)})) << seed;
    }
  }
  EXPECT_GT(checked, 1000);
}

TEST(Unroutable, NamesTheCutItsCapacityAndItsNets) {
  const Graph graph =
      graphOf(4, {{0, 1}, {1, 2, 1, 1}, {1, 2, 1, 1}, {2, 3}}, {{0, 3}, {1, 2}, {0, 1}, {0, 2}});
  const Outcome outcome = run(graph).outcome;
  EXPECT_EQ(outcome.status, Status::Unroutable);
  const Cut cut = outcome.cut.value_or(Cut{});
  EXPECT_THAT(cut.resources, ElementsAre("edge 1 (v1 - v2)", "edge 2 (v1 - v2)"));
  EXPECT_EQ(cut.capacity, 2);
  EXPECT_THAT(cut.nets, ElementsAre("n0", "n1", "n3"));
  EXPECT_EQ(outcome.totalOverflow, 1);
}

TEST(Unroutable, ANodeOrALimitCanBeTheCut) {
  Graph hub = graphOf(5, {{0, 4}, {1, 4}, {2, 4}, {3, 4}}, {{0, 1}, {2, 3}});
  hub.nodes[4].capacity = 1;
  EXPECT_THAT(run(hub).outcome.cut.value_or(Cut{}).resources, ElementsAre("node v4"));
  Graph vias =
      graphOf(4, {{.from = 0, .to = 1, .uses = {0}}, {.from = 2, .to = 3, .uses = {0}}}, {{0, 1}, {2, 3}});
  vias.limits = {{"cell", 1}};
  EXPECT_THAT(run(vias).outcome.cut.value_or(Cut{}).resources, ElementsAre("limit cell"));
}

TEST(WithoutACut, NamesTheWorstResourceAndItsNets) {
  // Three nets of width 2 do not fit two edges of capacity 3, though the sums agree.
  Graph graph = graphOf(2, {{0, 1, 1, 3}, {0, 1, 1, 3}}, {{0, 1}, {0, 1}, {0, 1}});
  for (Graph::Net& net : graph.nets) net.width = 2;
  const Outcome outcome = run(graph).outcome;
  EXPECT_FALSE(outcome.legal());
  EXPECT_FALSE(outcome.cut);
  EXPECT_EQ(outcome.hotSpots.at(0).load, 4);
  EXPECT_EQ(outcome.hotSpots.at(0).nets.size(), 2U);
}

TEST(GraphCosts, ABranchPointIsChargedOnce) {
  Graph star = graphOf(4, {{0, 3}, {1, 3}, {2, 3}, {0, 1, 5}, {1, 2, 5}}, {{0, 1, 2}});
  star.nodes[3].capacity = 1;
  EXPECT_EQ(run(star).outcome.cost, 3);
}

TEST(GraphCosts, ATreeGrowsOnPastAPinThatCostNothingToReach) {
  const Graph path = graphOf(4, {{0, 1, 0}, {1, 2, 0}, {2, 3, 4}}, {{0, 1, 2, 3}});
  EXPECT_EQ(run(path).wiring, (GraphWiring{{{0, 1, 2}}}));
}

TEST(GraphCosts, SeveralUsesOfOneLimitAddUp) {
  Graph graph =
      graphOf(3, {{.from = 0, .to = 1, .uses = {0}}, {.from = 1, .to = 2, .uses = {0}}, {1, 2, 3}}, {{0, 2}});
  graph.limits = {{"cell", 1}};
  EXPECT_EQ(run(graph).wiring, (GraphWiring{{{0, 2}}}));
}

TEST(GraphCosts, AnyScaleOfLengthsGivesTheSameRoutes) {
  for (const double scale : {1e-9, 1.0, 1e9}) {
    const Graph graph = graphOf(
        3, {{0, 1, scale, 1}, {0, 2, 2 * scale}, {2, 1, 2 * scale}, {0, 1, 5 * scale}}, {{0, 1}, {0, 1}});
    const Outcome outcome = run(graph).outcome;
    EXPECT_TRUE(outcome.legal());
    EXPECT_DOUBLE_EQ(outcome.cost, 5 * scale);
  }
}

TEST(GraphCosts, HugeEdgesBlurNeitherTheShortOnesNorEachOther) {
  const Graph graph =
      graphOf(4, {{0, 1, 3}, {0, 1, 1}, {0, 1, 2}, {1, 2, 2}, {1, 2, 1.5}, {2, 3, 1e12}, {2, 3, 1e10}},
              {{0, 2}, {2, 3}});
  const auto result = run(graph, {.certificate = true});
  EXPECT_EQ(result.wiring, (GraphWiring{{{1, 4}, {6}}}));
  EXPECT_EQ(result.outcome.lowerBound, 1e10 + 2.5);
}

TEST(Api, RefusesAGraphOrSettingsThatMakeNoSense) {
  EXPECT_THROW(run(graphOf(2, {{0, 2}}, {})), Error);
  EXPECT_THROW(run(graphOf(2, {{0, 1}}, {{0, 1}}), {.method = "magic"}), Error);
  EXPECT_THROW(run(graphOf(2, {{0, 1}}, {{0, 1}}), {.tuning = {{"price.sweps", 1}}}), Error);
}

}  // namespace
}  // namespace tollway::test
