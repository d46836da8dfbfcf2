#include "engine/negotiate/minimax.hpp"

#include <gtest/gtest.h>

#include <tollway.hpp>

#include "engine/chip/route/grid_fabric.hpp"
#include "engine/graph/route/graph_fabric.hpp"
#include "engine/negotiate/initial.hpp"
#include "engine/negotiate/ranks.hpp"
#include "tests/support/chips.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway::test {
namespace {

/// A grid with a legal routing planted in it: each net is the two ends of a walk that found room. Many walks
/// swing out from the middle rows and back, so shortest paths crowd where the planted ones do not.
Chip plantedChip(Random& random, int columns, int rows, int nets, int capacity) {
  Chip chip = emptyChip(columns, rows, 1, capacity);
  std::vector<Amount> room = chip.capacities();
  const int reach = std::min(columns, 9 * columns * rows * capacity / (5 * nets));
  while (std::ssize(chip.nets) < nets) {
    const int column = random.between(0, columns - 1);
    const Tile start = tileAt(column, (random.between(0, rows - 1) + random.between(0, rows - 1)) / 2);
    Tile at = start;
    const auto walk = [&](int across, int down, int steps) {
      for (Tile next = tileAt(at.x + across, at.y + down); steps-- > 0 && chip.holds(next);
           next = tileAt(at.x + across, at.y + down)) {
        Amount& left = room[chip.edgeOf(std::min(at, next), across != 0 ? Axis::X : Axis::Y)];
        if (left == 0) return;
        --left;
        at = next;
      }
    };
    const int outwards = 2 * start.y < rows ? -1 : 1, swing = random.between(0, reach / 2);
    walk(0, outwards, swing);
    walk(2 * start.x < columns ? 1 : -1, 0, random.between(1, 2 * reach));
    if (random.below(2) == 0) walk(0, -outwards, std::abs(at.y - start.y));
    if (at != start) addNet(chip, {start, at});
  }
  return chip;
}

Settings paperAlone(bool escapes) {
  Settings settings{.method = "minimax", .threads = 1};
  if (!escapes) settings.tuning = {{"minimax.escape_limit", 0}, {"minimax.rounds", 0}};
  return settings;
}

struct PaperSize {
  int columns, rows, nets, capacity;
};

TEST(Minimax, RoutesPlantedProblemsOfThePapersSizes) {
  bool oneNeedsEscapes = false;
  for (const PaperSize size : {PaperSize{10, 5, 41, 3},
                               {20, 20, 811, 7},
                               {20, 20, 987, 7},
                               {20, 20, 1229, 7},
                               {30, 30, 367, 10},
                               {30, 30, 514, 10}}) {
    int tried = 0;
    for (int seed = 1; seed < 3000 && tried < 2; ++seed) {
      Random random(seed);
      const Chip chip = plantedChip(random, size.columns, size.rows, size.nets, size.capacity);
      Settings first = paperAlone(true);
      first.phases = {"initial"};
      if (run(chip, first).outcome.maxOverflow < 3) continue;
      ++tried;
      EXPECT_EQ(run(chip, paperAlone(true)).outcome.status, Status::Routed)
          << size.nets << " nets, seed " << seed;
      oneNeedsEscapes = oneNeedsEscapes || !run(chip, paperAlone(false)).outcome.legal();
    }
    EXPECT_EQ(tried, 2) << size.nets << " nets";
  }
  EXPECT_TRUE(oneNeedsEscapes);
}

/// Lemma 1: the level never rises. Lemma 2: while it stays, fewer resources are at it. Lemma 3 follows: a
/// level is gone within as many moves as it had resources.
void expectTheLemmas(const Fabric& fabric, int& moves) {
  Routing routing(fabric);
  Monitor monitor;
  Negotiator negotiator(routing, monitor, 1);
  Plan plan;
  plan.initial.ranked = true;
  routeInitially(negotiator, plan);
  const auto standing = [&] {
    const std::vector<Overflow> list = routing.ledger().overflows();
    const Amount level = list.empty() ? 0 : list[0].level;
    return std::pair(level, std::ranges::count(list, level, &Overflow::level));
  };
  for (auto [level, count] = standing(); level > 0;) {
    const auto moved = static_cast<std::ptrdiff_t>(descendOnce(negotiator, plan));
    const auto [newLevel, newCount] = standing();
    ASSERT_LE(newLevel, level);
    ASSERT_LE(moved, count);
    ASSERT_LE(newLevel == level ? newCount : 0, count - moved);
    if (moved == 0) return;
    moves += static_cast<int>(moved);
    level = newLevel;
    count = newCount;
  }
}

TEST(Minimax, KeepsLemmasOneToThreeBetweenEscapes) {
  int onGrids = 0, onGraphs = 0;
  for (int seed = 1; seed <= 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Graph graph = randomSmallGraph(random);
    expectTheLemmas(
        GraphFabric(graph, {std::vector(graph.nets.size(), true), std::vector(graph.edges.size(), true)}),
        onGraphs);
    if (seed > 30) continue;
    Chip chip = randomChip(random, 10, 2, 3, 70);
    for (Chip::Net& net : chip.nets) net.width = random.between(1, 3);
    const GridOptions options{.wanted = std::vector(chip.nets.size(), true), .growTrees = true};
    expectTheLemmas(GridFabric(chip, Grid::of(chip, {true, true}, 1, 6), options), onGrids);
  }
  EXPECT_GT(onGrids, 100);
  EXPECT_GT(onGraphs, 30);
}

TEST(Minimax, MovesTheNetThatAddsLeast) {
  // Both nets want edge 2. The way round costs the first net 7 more, and the second 1 more.
  const Graph graph =
      graphOf(6, {{0, 2}, {1, 2}, {2, 3, 1, 1}, {3, 4}, {3, 5}, {0, 4, 10}, {1, 5, 4}}, {{0, 4}, {1, 5}});
  EXPECT_EQ(run(graph, paperAlone(false)).wiring, (GraphWiring{{{0, 2, 3}, {6}}}));
}

TEST(Minimax, RoutesTheTriangleThatStepNineGivesUpOn) {
  const Graph graph = graphOf(3, {{0, 1, 1, 1}, {0, 2, 1, 1}, {1, 2, 3, 1}}, {{0, 1, 2}, {0, 1}});
  const Outcome outcome = run(graph, paperAlone(true)).outcome;
  EXPECT_EQ(outcome.status, Status::Routed);
  EXPECT_EQ(outcome.cost, 5);
}

TEST(Minimax, ASaturatedBridgeIsNoProof) {
  Graph graph = crowdedWithoutACut();
  graph.nodes.push_back({"far"});
  graph.edges.push_back({0, 5, 1, 1});
  graph.nets.push_back({"bridge", {0, 5}});
  EXPECT_FALSE(run(graph, paperAlone(true)).outcome.cut);
}

TEST(Minimax, InitialTiesGoToTheLeastSharedEdge) {
  Settings settings = paperAlone(false);
  settings.phases = {"initial"};
  const GraphWiring wiring = run(graphOf(2, {{0, 1}, {0, 1}}, {{0, 1}, {0, 1}}), settings).wiring;
  EXPECT_NE(wiring.routes[0], wiring.routes[1]);
}

TEST(Minimax, TheOrderOfTheRanksDecidesTheRoute) {
  const Graph graph = graphOf(3, {{0, 1, 10}, {0, 2, 1}, {2, 1, 1, unlimited, true}}, {{0, 1}});
  Settings settings = paperAlone(false);
  EXPECT_EQ(run(graph, settings).outcome.vias, 1);
  settings.ranks = {"level", "vias", "length"};
  EXPECT_EQ(run(graph, settings).outcome.vias, 0);
}

TEST(Ranks, OneUnitOfARankOutweighsAPathOfAllBelowIt) {
  const Weights w =
      rankedWeights({"level", "overflow", "cost", "outside"}, {.costGrain = 1024, .longestPath = 100});
  EXPECT_GT(w.wire * 1024, 100 * w.outside);
  EXPECT_GT(w.overflow, 100 * (w.wire * 1024 + w.outside));
  EXPECT_GT(w.atLevel, 100 * (w.overflow + w.wire * 1024 + w.outside));
}

TEST(Ranks, StayFarInsideSixtyFourBitsOnHugeGraphs) {
  const Weights w = rankedWeights(Plan().ranks, {.maxStepCost = 1 << 28, .longestPath = 100'000'000});
  EXPECT_GT(w.atLevel, w.overflow);
  EXPECT_GT(w.overflow, w.wire << 28);
  EXPECT_LT(w.atLevel, Cost{1} << 48);
}

}  // namespace
}  // namespace tollway::test
