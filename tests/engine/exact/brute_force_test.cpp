#include <gtest/gtest.h>

#include <array>

#include "engine/api/run.hpp"
#include "engine/chip/data/chip.hpp"
#include "engine/graph/route/switchbox_graph.hpp"
#include "engine/lp/solver.hpp"
#include "tests/engine/exact/small_boxes.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway::test {
namespace {

using BoxModel = Switchbox::Model;

/// Counts what the searches did, so that a test can tell that it had something to prove.
struct Proofs {
  int optimal = 0, unroutable = 0;
  double branches = 0, lps = 0;
  std::string solver = "auto";
  double share = 0;  ///< of the optimum, by which a cost may differ from it; if 0, by 1e-9

  template <class Design>
  void expect(const Design& design, double optimum) {
    int variant = 0;
    const double tolerance = share > 0 ? share * optimum : 1e-9;
    for (Settings& settings : exactVariants()) {
      settings.lp.solver = solver;
      SCOPED_TRACE("variant " + std::to_string(variant++));
      Monitor monitor;
      auto [wiring, outcome] = route(design, settings, monitor);
      branches += std::max(0.0, outcome.counters["exact_nodes"] - 2);
      lps += outcome.counters["exact_lps_built"];
      ASSERT_EQ(outcome.status, optimum == HUGE_VAL ? Status::Unroutable : Status::Optimal);
      if (optimum == HUGE_VAL) continue;
      const Outcome judged = check(design, wiring, settings);
      EXPECT_TRUE(judged.legal());
      EXPECT_NEAR(judged.cost, optimum, tolerance);
      EXPECT_EQ(outcome.lowerBound, outcome.cost);
      for (const Progress& progress : monitor.history())
        EXPECT_LE(progress.bound.value_or(0), optimum + tolerance);
    }
    ++(optimum == HUGE_VAL ? unroutable : optimal);
  }
};

void expectBoxesMatch(BoxModel model, int columns, int rows, int nets) {
  Proofs proofs;
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    Switchbox box = randomBox(random, model, columns, rows, nets + seed % 2);
    box.viaCost = 0.5 * (seed % 3);
    proofs.expect(box, leastCostOf(SwitchboxGraph(box, rows).graph()));
  }
  EXPECT_GT(proofs.optimal, 3);
  EXPECT_GT(proofs.unroutable, 0);
  EXPECT_GT(proofs.branches, 0);
}

TEST(ExactMethod, EqualsBruteForceWithKnockKnees) { expectBoxesMatch(BoxModel::KnockKnee, 4, 3, 4); }
TEST(ExactMethod, EqualsBruteForceInTheManhattanModel) { expectBoxesMatch(BoxModel::Manhattan, 4, 4, 4); }
TEST(ExactMethod, EqualsBruteForceOnTwoNodeDisjointLayers) {
  expectBoxesMatch(BoxModel::NodeDisjoint, 3, 3, 2);
}

TEST(ExactMethod, EqualsBruteForceOnGraphsWithWidthsLimitsAndOddLengths) {
  Proofs proofs;
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    Graph graph = randomSmallGraph(random);
    for (Graph::Edge& edge : graph.edges) edge.length += seed % 4 == 0 ? random.unit() : 0;
    proofs.expect(graph, optimumByBruteForce(graph));
  }
  EXPECT_GT(proofs.optimal, 10);
  EXPECT_GT(proofs.unroutable, 0);
}

/// Draws lengths of very different sizes, in one of several ways.
void spreadLengths(Graph& graph, int way, Random& random) {
  for (Graph::Edge& edge : graph.edges) {
    const double odd = 1 + random.unit(), whole = random.between(1, 9);
    const bool rare = random.below(4) == 0;
    const std::array lengths{rare ? 1e9 * odd : odd,
                             rare ? 1e11 + whole : whole,
                             rare ? 1e-9 * odd : odd,
                             std::pow(10.0, 23 * random.unit() - 12),
                             1e7 + whole,
                             1e-200 * odd};
    edge.length = lengths[way % lengths.size()];
  }
}

/// Adds more edges than the graph has, which no routing needs, so that the median length is theirs.
void addLongTail(Graph& graph, double length) {
  for (std::size_t left = graph.edges.size() + 1; left > 0; --left) {
    const auto last = static_cast<std::uint32_t>(graph.nodes.size() - 1);
    graph.nodes.push_back({"tail" + std::to_string(left)});
    graph.edges.push_back({last, last + 1, length});
  }
}

TEST(ExactMethod, EqualsBruteForceWithLengthsOfVeryDifferentSizes) {
  for (const std::string& solver : lp::availableSolvers()) {
    Proofs proofs{.solver = solver, .share = 2e-9};
    for (int seed = 0; seed < 48; ++seed) {
      SCOPED_TRACE(solver + ", seed " + std::to_string(seed));
      Random random(seed);
      const bool box = seed / 6 % 2 == 0;
      Graph graph = box ? SwitchboxGraph(randomBox(random, BoxModel::KnockKnee, 4, 3, 4), 3).graph()
                        : randomSmallGraph(random);
      spreadLengths(graph, seed, random);
      const double optimum = box ? leastCostOf(graph) : optimumByBruteForce(graph);
      if (seed / 12 % 2 == 0) addLongTail(graph, 1e12);
      proofs.expect(graph, optimum);
    }
    EXPECT_GT(proofs.optimal, 20);
    EXPECT_GT(proofs.unroutable, 0);
    EXPECT_GT(proofs.lps, 50);
  }
}

TEST(ExactMethod, EqualsBruteForceOnChips) {
  Proofs proofs;
  for (int seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    Chip chip{.columns = 3, .rows = 3, .layers = {{.horizontal = 1}, {.vertical = 1}}};
    Graph graph = graphOf(18, {}, {});
    for (std::uint32_t n = 0; n < 9; ++n) {
      if (n % 3 < 2) graph.edges.push_back({n, n + 1, 1, 1});
      if (n < 6) graph.edges.push_back({n + 9, n + 12, 1, 1});
      graph.edges.push_back({n, n + 9});
    }
    for (int net = 0; net < 3 + seed % 2; ++net) {
      const std::uint32_t from = random.below(9), to = (from + 1 + random.below(8)) % 9;
      chip.addNet("n" + std::to_string(net), std::vector{chip.tileOf(from), chip.tileOf(to)});
      graph.nets.push_back({.pins = {from, to}});
    }
    proofs.expect(chip, leastCostOf(graph));
  }
  EXPECT_GT(proofs.optimal, 3);
}

TEST(ExactMethod, SolvesNetsTooLargeForItsTables) {
  for (int seed = 0; seed < 4; ++seed) {
    Random random(seed);
    Graph graph = SwitchboxGraph({.columns = 4, .rows = 4}, 4).graph();
    for (Graph::Edge& edge : graph.edges) edge.length = random.between(1, 5);
    graph.nets = {{"across", {4, 11}}, {"large", {0, 1, 3, 5, 6, 9, 12, 14, 15}}};
    Proofs().expect(graph, leastCostOf(graph));
  }
}

TEST(ExactMethod, RefutesWhatNoCutDoes) { Proofs().expect(crowdedWithoutACut(), HUGE_VAL); }

TEST(ExactMethod, FindsTheFewestRowsOfAChannelAndThenTheLeastLength) {
  int aboveDensity = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const Switchbox channel = randomBox(random, static_cast<BoxModel>(seed % 3), 4, 0, seed % 3 == 0 ? 3 : 2);
    int rows = 1;
    while (leastCostOf(SwitchboxGraph(channel, rows).graph()) == HUGE_VAL) ++rows;
    Monitor monitor;
    const auto [wiring, outcome] = route(channel, {.method = "exact", .effort = "fast"}, monitor);
    EXPECT_EQ(outcome.status, Status::Optimal);
    EXPECT_EQ(wiring.rows, rows);
    EXPECT_EQ(outcome.cost, leastCostOf(SwitchboxGraph(channel, rows).graph()));
    aboveDensity += rows > 2 ? 1 : 0;
  }
  EXPECT_GT(aboveDensity, 0);
}

}  // namespace
}  // namespace tollway::test
