#include <gtest/gtest.h>

#include <map>

#include "engine/exact/fixing.hpp"
#include "engine/exact/separators/separator.hpp"
#include "engine/graph/route/graph_fabric.hpp"
#include "engine/graph/route/switchbox_graph.hpp"
#include "tests/engine/exact/small_boxes.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway::test {
namespace {

/// Its nets and links are the graph's nets and edges, if every net has two pins or more.
exact::Problem problemOf(const Graph& graph) {
  const GraphFabric fabric(graph,
                           {std::vector(graph.nets.size(), true), std::vector(graph.edges.size(), true)});
  return {Routing(fabric), fabric.network()->lengths};
}

exact::LinkValues pointOf(const Graph& graph, const GraphWiring& wiring, double value = 1) {
  exact::LinkValues point(graph.nets.size(), std::vector<double>(graph.edges.size()));
  for (std::size_t net = 0; net < wiring.routes.size(); ++net)
    for (const std::uint32_t e : wiring.routes[net]) point[net][e] = value;
  return point;
}

/// A box in one of the models, or a grid with pins anywhere and some edges that hold two nets.
Graph smallPacking(Random& random, int kind) {
  if (kind < 3)
    return SwitchboxGraph(randomBox(random, static_cast<Switchbox::Model>(kind), 3, 3, kind == 2 ? 2 : 3), 3)
        .graph();
  Graph graph = SwitchboxGraph({.columns = 3, .rows = 3}, 3).graph();
  for (Graph::Edge& edge : graph.edges) edge.capacity += kind == 4 && random.below(3) == 0 ? 1 : 0;
  std::vector<std::uint32_t> nodes{0, 1, 2, 3, 4, 5, 6, 7, 8};
  random.shuffle(nodes);
  const int pins = random.between(2, 3);
  graph.nets = {{"a", {nodes.begin(), nodes.begin() + pins}}, {"b", {nodes.end() - pins, nodes.end()}}};
  return graph;
}

/// Calls test(graph, problem, routings, random) for problems that have legal routings, with up to 200 of
/// them.
template <class Test>
void forEachSmallPacking(Test test) {
  for (int seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const Graph graph = smallPacking(random, seed % 5);
    const exact::Problem problem = problemOf(graph);
    std::vector<GraphWiring> routings;
    const EveryRouting walk(graph, [&](const GraphWiring& wiring, double /*cost*/) {
      routings.push_back(wiring);
      return routings.size() < 200 ? HUGE_VAL : 0;
    });
    if (!routings.empty() && problem.nets.size() == graph.nets.size()) test(graph, problem, routings, random);
  }
}

TEST(Separators, CutOffNoLegalRouting) {
  std::map<std::string_view, int> found;
  forEachSmallPacking([&](const Graph& graph, const exact::Problem& problem, const auto& routings,
                          Random& random) {
    std::vector<exact::LinkValues> legal;
    legal.reserve(routings.size());
    for (const GraphWiring& wiring : routings) legal.push_back(pointOf(graph, wiring));
    for (const double scale : {0.02, 0.3, 1.0}) {
      exact::LinkValues point = pointOf(graph, {});
      for (std::vector<double>& net : point)
        std::ranges::generate(net, [&] { return scale * random.unit(); });
      for (const exact::Separator& separator : exact::separators()) {
        for (const exact::Inequality& inequality : separator.separate(problem, point)) {
          ++found[separator.name];
          ASSERT_TRUE(inequality.violatedBy(point)) << separator.name;
          ASSERT_TRUE(std::ranges::none_of(legal, [&](const auto& x) { return inequality.violatedBy(x); }))
              << separator.name;
        }
      }
    }
  });
  for (const exact::Separator& separator : exact::separators())
    EXPECT_GE(found[separator.name], 3) << separator.name;
}

TEST(Fixings, RuleOutNoLegalRouting) {
  std::int64_t fixed = 0;
  forEachSmallPacking([&](const Graph&, const exact::Problem& problem, const auto& routings, Random&) {
    std::vector<exact::Domain> domains;
    domains.reserve(problem.nets.size());
    for (int net = 0; net < problem.netCount(); ++net) domains.push_back(exact::wholeDomain(problem, net));
    fixed += exact::fixByCapacity(problem, domains);
    for (const GraphWiring& wiring : routings) {
      for (const exact::Domain& domain : domains)
        for (const std::uint32_t e : wiring.routes[domain.net])
          ASSERT_GT(std::ranges::count(domain.arcs, static_cast<int>(e), &exact::Domain::Arc::link), 0);
    }
  });
  EXPECT_GT(fixed, 100);
}

TEST(Fixings, GiveEachNetAtAManhattanCornerTheEdgeAheadOfItsPin) {
  const Switchbox box{.model = Switchbox::Model::Manhattan,
                      .columns = 3,
                      .rows = 3,
                      .top = {1, 0, 0},
                      .bottom = {0, 1, 0},
                      .left = {2, 0, 0},
                      .right = {0, 2, 0}};
  const Graph graph = SwitchboxGraph(box, 3).graph();
  const exact::Problem problem = problemOf(graph);
  std::vector domains{exact::wholeDomain(problem, 0), exact::wholeDomain(problem, 1)};
  exact::fixByCapacity(problem, domains);
  const auto mayLeave = [&](int net, const std::string& node) {
    return std::ranges::any_of(domains[net].arcs, [&](const exact::Domain::Arc& arc) {
      return graph.nodes[graph.edges[arc.link].from].name == node;
    });
  };
  EXPECT_TRUE(mayLeave(0, "(0,0) down"));
  EXPECT_FALSE(mayLeave(0, "(0,0) across"));
  EXPECT_TRUE(mayLeave(1, "(0,0) across"));
  EXPECT_FALSE(mayLeave(1, "(0,0) down"));
}

/// Half of each net runs each way round a square. Every Steiner cut holds, and no whole routing is near.
TEST(Separators, CutOffHalvesThatCrossOnlyWhereEdgesHoldOneNet) {
  for (const Amount capacity : {1, 2}) {
    const Graph graph = graphOf(
        5,
        {{0, 1, 1, capacity}, {1, 2, 1, capacity}, {2, 3, 1, capacity}, {3, 0, 1, capacity}, {0, 4}, {4, 2}},
        {{0, 2}, {1, 3}});
    const exact::Problem problem = problemOf(graph);
    const exact::LinkValues halves = pointOf(graph, {{{0, 1, 2, 3}, {0, 1, 2, 3}}}, 0.5);
    EXPECT_TRUE(exact::separateSteinerCuts(problem, halves).empty());
    EXPECT_EQ(exact::separateAlternatingCycles(problem, halves).empty(), capacity == 2);
    EXPECT_EQ(exact::separateGrids(problem, halves).empty(), capacity == 2);
  }
}

TEST(Separators, FindThePartitionThatHalfATriangleViolates) {
  const Graph graph = graphOf(3, {{0, 1}, {1, 2}, {2, 0}}, {{0, 1, 2}});
  const exact::LinkValues halves = pointOf(graph, {{{0, 1, 2}}}, 0.5);
  EXPECT_TRUE(exact::separateSteinerCuts(problemOf(graph), halves).empty());
  EXPECT_EQ(exact::separateSteinerPartitions(problemOf(graph), halves).at(0).least, 2);
}

TEST(Separators, LetTwoNetsMeetAtANodeThatHoldsBoth) {
  Graph graph = graphOf(5, {{0, 4}, {1, 4}, {2, 4}, {3, 4}}, {{0, 2}, {1, 3}});
  const exact::LinkValues crossing = pointOf(graph, {{{0, 2}, {1, 3}}});
  graph.nodes[4].capacity = 2;
  EXPECT_TRUE(exact::separateManhattan(problemOf(graph), crossing).empty());
  graph.nets[0].width = 2;
  EXPECT_EQ(exact::separateManhattan(problemOf(graph), crossing).size(), 1);
}

}  // namespace
}  // namespace tollway::test
