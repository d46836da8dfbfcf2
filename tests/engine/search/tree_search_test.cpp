#include "engine/search/tree_search.hpp"

#include <gtest/gtest.h>

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>

#include "engine/chip/route/grid_fabric.hpp"
#include "engine/chip/route/grid_view.hpp"
#include "engine/chip/route/layer_assignment.hpp"
#include "engine/model/network.hpp"
#include "engine/search/rectilinear.hpp"
#include "tests/support/chips.hpp"

namespace tollway::test {
namespace {

/// One net on a grid with random prices, and its distances by Boost.Graph.
struct PricedNet {
  PricedNet(Random& random, int layers, int pins) : chip(chipWith(random, layers, pins)) {
    // Prices are whole buckets of the bounded queue, so its order is exact.
    for (std::uint32_t r = 0; r < ledger.size(); ++r)
      ledger.setPrice(ResourceId{r}, 16 * random.below(random.below(2) * 200 + 1));
    view.open(tolls, 1, fabric.pinsOf(NetId{0}), {}, false, 9);
    search.begin(view, view.pinNodes());
  }

  static Chip chipWith(Random& random, int layers, int count) {
    Chip chip = emptyChip(9, 8, layers, 5);
    std::vector<Tile> pins(count);
    for (int p = 0; p < count; ++p)
      pins[p] = {static_cast<std::int16_t>(3 * p + random.below(3)),
                 static_cast<std::int16_t>(random.below(8)), static_cast<std::int16_t>(random.below(layers))};
    addNet(chip, pins);
    return chip;
  }

  std::vector<Cost> distancesFrom(Tile pin) const {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
    std::vector<Cost> costs;
    const auto network = fabric.network();
    for (const Network::Link& link : network->links) {
      ends.insert(ends.end(), {{idx(link.a), idx(link.b)}, {idx(link.b), idx(link.a)}});
      costs.insert(costs.end(), 2, link.cost + (link.via ? 0 : ledger.price(link.resource)));
    }
    const boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Cost> graph(
        boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), costs.begin(), network->nodeCount);
    std::vector<Cost> distances(network->nodeCount);
    boost::dijkstra_shortest_paths(graph, chip.nodeOf(pin),
                                   boost::weight_map(boost::get(boost::edge_bundle, graph))
                                       .distance_map(boost::make_iterator_property_map(
                                           distances.begin(), boost::get(boost::vertex_index, graph))));
    return distances;
  }

  Chip chip;
  GridFabric fabric{chip, Grid::of(chip, std::vector(chip.layers.size(), true), 2, {}), {.wanted = {true}}};
  Ledger ledger{fabric};
  Tolls tolls{ledger, fabric.facts(), {}};
  GridView view{fabric.grid()};
  SteinerSearch<GridView> search;
};

TEST(SteinerSearch, TwoPinsGetTheShortestPath) {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    PricedNet net(random, 1 + seed % 4, 2);
    net.search.grow(0);
    EXPECT_EQ(net.search.total(), net.distancesFrom(net.chip.pins[0])[net.chip.nodeOf(net.chip.pins[1])])
        << seed;
  }
}

TEST(SteinerSearch, RejoiningGivesThreePinsTheirOptimalTree) {
  int rejoined = 0, improved = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    PricedNet net(random, 1 + seed % 3, 3);
    std::vector<Cost> sums(net.chip.nodeCount());
    for (const Tile pin : net.chip.pins)
      std::ranges::transform(sums, net.distancesFrom(pin), sums.begin(), std::plus());
    net.search.grow(0);
    improved += net.search.improve(Scope::Whole, true) ? 1 : 0;
    if (net.search.tree()[0].children != 1) continue;  // the root is not a junction that the move takes
    ++rejoined;
    EXPECT_EQ(net.search.total(), std::ranges::min(sums)) << seed;
  }
  EXPECT_GT(rejoined, 150);
  EXPECT_GT(improved, 20);
}

TEST(LayerAssignment, LosesNothingOnAShortestPath) {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    PricedNet net(random, 2 + seed % 5, 2);
    net.search.grow(0);
    const Cost shortest = net.search.total();
    std::vector<StepId> steps;
    for (std::uint32_t at = 1; at < net.search.tree().size(); ++at)
      steps.push_back(net.view.gridStep(net.search.tree()[at].step));
    PlaneTree tree(net.fabric.grid());
    tree.open(net.fabric.pinsOf(NetId{0}), steps, StepDecoder(net.fabric.grid()), 0);
    tree.walk();
    LayerAssigner(net.fabric.grid(), tree).assign(net.tolls, 1);
    tree.copySteps(steps);
    net.view.open(net.tolls, 1, net.fabric.pinsOf(NetId{0}), steps, false, 9);
    net.search.load(net.view.routeSteps());
    EXPECT_EQ(net.search.tree().missingPins(), 0);
    EXPECT_EQ(net.search.total(), shortest) << seed;
  }
}

TEST(PreorderTree, DropsRepeatsCyclesAndLooseEnds) {
  PreorderTree tree;
  tree.build(
      std::vector<PreorderTree::StepLink>{
          {0, 1, 10}, {1, 0, 10}, {1, 2, 11}, {2, 5, 12}, {5, 6, 13}, {6, 2, 14}, {7, 8, 15}},
      std::vector<std::uint32_t>{0, 2, 8}, 9);
  EXPECT_EQ(tree.size(), 3U);
  EXPECT_EQ(tree.missingPins(), 1);
  EXPECT_EQ(tree.positionOf(5), noNode);
}

/// Dreyfus and Wagner's recursion over all points of a small grid.
int exactRectilinearLength(const std::vector<PlanePoint>& pins, int side) {
  const auto point = [&](int node) { return PlanePoint{node % side, node / side}; };
  std::vector<std::vector<int>> best(1U << pins.size(), std::vector<int>(side * side, 1000));
  for (unsigned set = 1; set < best.size(); ++set) {
    std::vector<int>& row = best[set];
    for (int node = 0; node < side * side; ++node) {
      if (std::has_single_bit(set)) row[node] = manhattan(pins[std::countr_zero(set)], point(node));
      for (unsigned part = (set - 1) & set; part != 0; part = (part - 1) & set)
        row[node] = std::min(row[node], best[part][node] + best[set ^ part][node]);
    }
    for (int a = 0; a < side * side; ++a)
      for (int b = 0; b < side * side; ++b) row[a] = std::min(row[a], row[b] + manhattan(point(a), point(b)));
  }
  return std::ranges::min(best.back());
}

TEST(RectilinearSteiner, IsNearlyAlwaysOptimal) {
  Random random(1);
  RectilinearSteiner steiner;
  int optimal = 0;
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<PlanePoint> pins;
    while (std::ssize(pins) < 3 + trial % 4) {
      const PlanePoint pin{random.between(0, 7), random.between(0, 7)};
      if (std::ranges::count(pins, pin) == 0) pins.push_back(pin);
    }
    steiner.build(pins, 2);
    const int exact = exactRectilinearLength(pins, 8);
    ASSERT_GE(steiner.length(), exact);
    optimal += steiner.length() == exact ? 1 : 0;
  }
  EXPECT_GE(optimal, 98);
}

TEST(FullTrees, StayFewHoweverExpensiveViasAre) {
  Random random(1);
  std::vector<PlanePoint> pins;
  std::vector<int> parents, order;
  for (int i = 0; i < Bottlenecks::maxTerminals; ++i) {
    pins.push_back({random.between(0, 99), i});
    parents.push_back(std::max(0, i - 1));
    order.push_back(i);
  }
  Bottlenecks bottlenecks;
  bottlenecks.assign(pins, parents, order, {3000});
  std::vector<FullTree> trees;
  listFullTrees(pins, bottlenecks, {3000}, trees);
  EXPECT_GT(trees.size(), pins.size());
  EXPECT_LT(trees.size(), 100 * pins.size());
}

int spanningLengthOf(const std::vector<PlanePoint>& pins) {
  std::vector<int> reach(pins.size(), INT32_MAX);
  int spanning = 0;
  for (std::size_t last = 0, joined = 1; joined < pins.size(); ++joined) {
    reach[last] = -1;
    for (std::size_t p = 0; p < pins.size(); ++p)
      reach[p] = std::min(reach[p], manhattan(pins[p], pins[last]));
    last = std::ranges::min_element(reach, {}, [](int distance) { return static_cast<unsigned>(distance); }) -
           reach.begin();
    spanning += reach[last];
  }
  return spanning;
}

TEST(RectilinearSteiner, ShortensALargeNetByATenthOfItsSpanningTree) {
  Random random(2);
  std::vector<PlanePoint> pins(600);
  for (int p = 0; p < 600; ++p) pins[p] = {p * 10 + random.between(0, 9), random.between(0, 5999)};
  RectilinearSteiner steiner;
  steiner.build(pins, 1);
  EXPECT_LT(steiner.length(), 0.9 * spanningLengthOf(pins));
}

TEST(RectilinearSteiner, DoesSoFromNearPairsAloneForAHugeNet) {
  Random random(3);
  std::vector<PlanePoint> pins(1500);
  for (int p = 0; p < std::ssize(pins); ++p)
    pins[p] = {p * 4 + random.between(0, 3), random.between(0, 5999)};
  RectilinearSteiner steiner;
  steiner.build(pins, 2);
  EXPECT_LT(steiner.length(), 0.9 * spanningLengthOf(pins));
}

}  // namespace
}  // namespace tollway::test
