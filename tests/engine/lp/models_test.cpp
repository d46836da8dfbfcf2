#include <gmock/gmock.h>

#include "engine/graph/route/graph_fabric.hpp"
#include "engine/lp/behjat.hpp"
#include "engine/lp/candidates.hpp"
#include "engine/lp/liu.hpp"
#include "engine/lp/price_ascent.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway::lp {
namespace {

using testing::ElementsAre;

/// A pool whose trees the test lists itself, as edge positions.
struct Bench {
  explicit Bench(Graph design)
      : graph(std::move(design)),
        fabric(graph,
               {std::vector<bool>(graph.nets.size(), true), std::vector<bool>(graph.edges.size(), true)}),
        pool(fabric) {}

  void offer(std::size_t net, const std::vector<std::uint32_t>& edges) {
    Route route;
    for (const std::uint32_t edge : edges) {
      route.steps.push_back(StepId{edge});
      route.cost += std::llround(graph.edges[edge].length * fabric.facts().costPerLength);
    }
    pool.add(net, pool.treeOf(net, route));
  }
  void offerEveryTree() {
    for (std::size_t net = 0; net < graph.nets.size(); ++net) {
      for (const test::SmallTree& tree : test::allTrees(graph, graph.nets[net])) {
        std::vector<std::uint32_t> edges;
        for (const auto& take : tree.takes)
          if (take.first < graph.edges.size()) edges.push_back(take.first);
        offer(net, edges);
      }
    }
  }
  SelectionSpec slacksAt(double m) const {
    return {.overflowWeights = std::vector<double>(pool.resourceCount(), m)};
  }

  Graph graph;
  GraphFabric fabric;
  TreePool pool;
  Monitor monitor;
  SolveContext context{monitor};
};

/// Nets that all want the shorter of two parallel edges.
Graph parallelEdges(int nets, Amount capacity) {
  return test::graphOf(2, {{0, 1, 1, capacity}, {0, 1, 2, capacity}},
                       std::vector<std::vector<std::uint32_t>>(nets, {0, 1}));
}

/// Pl without its constant, as an LP: one tree for each net at the priced weights.
LinearProgram lagrangianModel(const TreePool& pool, const Prices& prices) {
  LinearProgram model;
  for (int net = 0; net < static_cast<int>(pool.netCount()); ++net) {
    model.rows.push_back({.lower = 1, .upper = 1});
    for (const Candidate& tree : pool.trees(net))
      model.columns.push_back({.cost = pool.priced(tree, prices), .terms = {{net, 1}}});
  }
  return model;
}

TEST(Liu, PcDcAndDlHaveOneOptimumAndPlIsIntegral) {
  Random random(2);
  int fractional = 0;
  for (int round = 0; round < 40; ++round) {
    Bench bench(test::randomSmallGraph(random));
    bench.offerEveryTree();
    const std::vector<std::string> solvers = availableSolvers();
    bench.context.settings.solver = solvers[round % solvers.size()];
    const SelectionSpec spec = bench.slacksAt(5);
    const Selected primal = solveByRounding(bench.pool, spec, bench.context);
    const Selected dual = solveUnimodular(bench.pool, spec, bench.context);
    fractional += primal.fractionalNets > 0;
    ASSERT_NEAR(dual.lpValue.value(), primal.lpValue.value(), 1e-6);
    // Dl's objective reaches that value at Dc's prices and at Pc's duals, and other prices stay below it.
    ASSERT_NEAR(bench.pool.lagrangian(dual.prices), *primal.lpValue, 1e-6);
    ASSERT_NEAR(bench.pool.lagrangian(primal.prices), *primal.lpValue, 1e-6);
    Prices other = dual.prices;
    other[random.below(bench.graph.edges.size())] = 5 * random.unit();
    ASSERT_LE(bench.pool.lagrangian(other), *primal.lpValue + 1e-6);

    const LpSolution pl = bench.context.solve(lagrangianModel(bench.pool, dual.prices));
    for (const double value : pl.values) ASSERT_NEAR(value, std::round(value), 1e-9);
    double chosen = 0;
    for (std::size_t net = 0; net < dual.choice.size(); ++net)
      chosen += bench.pool.priced(bench.pool.trees(net)[dual.choice[net]], dual.prices);
    ASSERT_NEAR(chosen, pl.objective, 1e-4);
  }
  EXPECT_GT(fractional, 0);
}

TEST(Liu, AscentWithoutASolverFindsTheSameOptimum) {
  Random random(3);
  for (int round = 0; round < 20; ++round) {
    Bench bench(test::randomSmallGraph(random));
    bench.offerEveryTree();
    Prices prices(bench.pool.resourceCount());
    ascendPrices(bench.pool, prices, {.sweeps = 3000, .rise = 5, .highestPrice = 5}, bench.monitor);
    EXPECT_NEAR(bench.pool.lagrangian(prices),
                solveByRounding(bench.pool, bench.slacksAt(5), bench.context).lpValue.value(), 0.01);
  }
}

TEST(Liu, DroppingIdleRowsKeepsTheOptimum) {
  Random random(4);
  std::size_t dropped = 0;
  for (int round = 0; round < 20; ++round) {
    Bench bench(test::randomSmallGraph(random));
    bench.offerEveryTree();
    SelectionSpec spec = bench.slacksAt(5);
    spec.peakWeight = round % 2;
    const LinearProgram small = Selection(bench.pool, spec).model();
    spec.dropIdleRows = false;
    const LinearProgram whole = Selection(bench.pool, spec).model();
    dropped += whole.rows.size() - small.rows.size();
    EXPECT_NEAR(bench.context.solve(small).objective, bench.context.solve(whole).objective, 1e-6);
  }
  EXPECT_GT(dropped, 20U);
}

TEST(Liu, TiesAtOptimalPricesOverflowUnlessBrokenByLoad) {
  Bench bench(parallelEdges(2, 1));
  bench.offerEveryTree();
  Prices prices(bench.pool.resourceCount());
  prices[0] = bench.pool.trees(0)[0].weight;
  EXPECT_THAT(chooseCheapest(bench.pool, prices, false), ElementsAre(0, 0));
  EXPECT_THAT(chooseCheapest(bench.pool, prices, true), ElementsAre(0, 1));
}

TEST(Liu, NoPriceExceedsTheOverflowWeightOfItsEdge) {
  Bench bench(parallelEdges(5, 1));
  bench.offerEveryTree();
  SelectionSpec spec = bench.slacksAt(3);
  spec.overflowWeights[0] = 30;
  for (const bool reuse : {false, true}) {
    bench.context.settings.reuseDuals = reuse;
    const Selected selected = solveUnimodular(bench.pool, spec, bench.context);
    EXPECT_NEAR(selected.prices[1], 3, 1e-6);
    EXPECT_NEAR(selected.prices[0], 3 + bench.pool.trees(0)[0].weight, 1e-6);
  }
}

TEST(Liu, FiveRulesGiveTheBoundsOfHerExamples) {
  const std::vector<double> z{3.1, 2.3, 1, 0, 6.5, 7};
  EXPECT_THAT(overflowLimits(z, 1), ElementsAre(7, 7, 7, 0, 7, 7));
  EXPECT_THAT(overflowLimits(z, 2), ElementsAre(6, 6, 6, 0, 6, 6));
  EXPECT_THAT(overflowLimits(z, 3), ElementsAre(3, 2, 1, 0, 6, 7));
  EXPECT_THAT(overflowLimits(z, 4), ElementsAre(2, 1, 0, 0, 5, 6));
  EXPECT_THAT(overflowLimits(z, 5), ElementsAre(3, 2, 1, 0, 6, 6));
}

TEST(Liu, BoundsThatNoChoiceMeetsAreDropped) {
  for (const std::string& solver : availableSolvers()) {
    for (int rule = 1; rule <= 5; ++rule) {
      Bench bench(parallelEdges(4, 1));
      bench.offerEveryTree();
      bench.context.settings.solver = solver;
      bench.context.settings.rule = rule;
      const Selected selected = solveBounded(bench.pool, bench.slacksAt(3), bench.context);
      EXPECT_EQ(selected.warnings.size(), rule == 1 || rule == 3 ? 0U : 1U) << solver << rule;
      EXPECT_NEAR(selected.lpValue.value(), 5 * bench.pool.trees(0)[0].weight + 2 * 3, 1e-6);
    }
  }
}

TEST(Behjat, EveryModelRoutesEveryNetExactlyOnce) {
  for (const auto model :
       {BehjatModel::Wirelength, BehjatModel::Congestion, BehjatModel::Penalty, BehjatModel::Combined}) {
    Bench bench(parallelEdges(2, 1));
    bench.offerEveryTree();
    const Selected selected = solveBehjat(bench.pool, model, bench.slacksAt(100), bench.context);
    EXPECT_THAT(selected.warnings, testing::IsEmpty());
    EXPECT_THAT(bench.pool.loads(),
                testing::IsSupersetOf({testing::DoubleNear(1, 1e-6), testing::DoubleNear(1, 1e-6)}));
  }
}

TEST(Behjat, ASolverThatFailsOrIsStoppedHasNotShownThatNothingFits) {
  for (const bool stopped : {false, true}) {
    Bench bench(parallelEdges(2, 1));
    bench.offerEveryTree();
    if (stopped) bench.monitor.cancel();
    if (!stopped && availableSolvers().front() != "highs") continue;  // only it gives up on such costs
    bench.context.settings.lengthWeight = 1e30;
    const Selected selected =
        solveBehjat(bench.pool, BehjatModel::Penalty, bench.slacksAt(100), bench.context);
    EXPECT_THAT(selected.warnings,
                testing::ElementsAre(testing::HasSubstr(stopped ? "was stopped" : "failed")));
  }
}

TEST(Behjat, PeakColumnHoldsTheLoadDown) {
  Bench bench(parallelEdges(4, 9));
  bench.offerEveryTree();
  const auto onShortEdge = [&](BehjatModel model) {
    return std::ranges::count(solveBehjat(bench.pool, model, bench.slacksAt(100), bench.context).choice, 0);
  };
  EXPECT_EQ(onShortEdge(BehjatModel::Wirelength), 4);
  EXPECT_EQ(onShortEdge(BehjatModel::Combined), 2);
  EXPECT_NEAR(
      solveBehjat(bench.pool, BehjatModel::Congestion, bench.slacksAt(100), bench.context).lpValue.value(), 2,
      1e-6);
}

TEST(Behjat, RelaxationCanBeFractionalAndRandomisedRoundingKeepsItsBestTrial) {
  // Two nets across a square: each way round of one meets each way round of the other.
  Bench bench(test::graphOf(4, {{0, 1, 1, 1}, {1, 2, 1, 1}, {2, 3, 1, 1}, {3, 0, 1, 1}}, {{0, 2}, {1, 3}}));
  bench.offerEveryTree();
  EXPECT_EQ(solveBehjat(bench.pool, BehjatModel::Penalty, bench.slacksAt(100), bench.context).fractionalNets,
            2);

  Bench halves(parallelEdges(2, 1));
  halves.offerEveryTree();
  for (const int net : {0, 1}) halves.pool.trees(net)[0].share = halves.pool.trees(net)[1].share = 0.5;
  EXPECT_THAT(roundShares(halves.pool, {}), ElementsAre(0, 0));
  EXPECT_THAT(roundShares(halves.pool, {.randomised = true}), testing::UnorderedElementsAre(0, 1));
  Monitor stopped;
  stopped.cancel();
  EXPECT_THAT(roundShares(halves.pool, {.randomised = true}, &stopped), ElementsAre(0, 0));
}

TEST(Behjat, DemandFollowsThePaperAndNeverDividesByZero) {
  Bench bench(parallelEdges(3, 2));
  bench.offer(0, {0});
  bench.offer(1, {0});
  bench.offer(1, {1});
  bench.offer(2, {0});
  const ExpectedLoad demand(bench.pool);
  EXPECT_EQ(demand.expected[0], 2.5);
  EXPECT_EQ(demand.lowest[0], 2);
  EXPECT_EQ(demand.highest[0], 3);
  EXPECT_TRUE(demand.congested(0, 2.7, 1));
  EXPECT_FALSE(demand.congested(0, 2.7, 2));
  EXPECT_FALSE(demand.congested(2, 0, 1));  // no tree passes here, so f_util is 0 / 0
}

}  // namespace
}  // namespace tollway::lp
