#include <gtest/gtest.h>

#include <set>

#include "engine/analog/route/bound.hpp"
#include "engine/analog/route/cost_rules.hpp"
#include "engine/analog/route/layout_fabric.hpp"
#include "tests/support/layouts.hpp"

namespace tollway::layout {
namespace {

/// Tries every path that visits no node twice. It shares nothing with the router.
struct EveryPath {
  using Node = std::array<int, 3>;

  Node size;
  std::set<Node> closed;
  Node goal;
  double wrongWay = 0;
  double corner = 0;
  double via = 0;
  double best = HUGE_VAL;

  void extend(Node at, int lastAxis, double cost) {
    if (cost >= best) return;
    if (at == goal) best = cost;
    closed.insert(at);
    for (int move = 0; move < 6; ++move) {
      const int axis = move / 2;
      Node next = at;
      next[axis] += move % 2 == 0 ? 1 : -1;
      if (next[axis] < 0 || next[axis] >= size[axis] || closed.contains(next)) continue;
      const double planar = 1 + (axis != at[2] % 2 ? wrongWay : 0) + (lastAxis == 1 - axis ? corner : 0);
      extend(next, axis, cost + (axis == 2 ? via : planar));
    }
    closed.erase(at);
  }
};

TEST(LayoutSearch, IsOptimalWithCornerCostsAgainstBruteForce) {
  int withCorners = 0;
  for (int seed = 0; seed < 250; ++seed) {
    Random random(seed);
    EveryPath paths{{random.between(2, 4), random.between(3, 4), random.between(1, 2)}};
    paths.wrongWay = random.between(0, 2);
    paths.corner = random.between(1, 24) / 2.0;
    paths.via = random.between(1, 5);
    Layout layout = emptyLayout(paths.size[0], paths.size[1], paths.size[2]);
    for (int z = 0; z < paths.size[2]; ++z)
      layout.layers[z].direction = z == 0 ? Direction::horizontal : Direction::vertical;
    const auto anyNode = [&] {
      return EveryPath::Node{random.between(0, paths.size[0] - 1), random.between(0, paths.size[1] - 1),
                             random.between(0, paths.size[2] - 1)};
    };
    const EveryPath::Node start = anyNode();
    do paths.goal = anyNode();
    while (paths.goal == start);
    for (int i = random.between(0, 5); i > 0; --i) {
      const EveryPath::Node node = anyNode();
      if (node == start || node == paths.goal) continue;
      paths.closed.insert(node);
      layout.blocks.push_back(padAt(node[0], node[1], node[2]));
    }
    addNet(layout, "a",
           {padAt(start[0], start[1], start[2]), padAt(paths.goal[0], paths.goal[1], paths.goal[2])});
    paths.extend(start, 2, 0);

    Settings settings{.method = "sequential", .viaCost = paths.via};
    settings.layout.wrongWayCost = paths.wrongWay;
    settings.layout.cornerCost = paths.corner;
    const Outcome outcome = routed(layout, settings).outcome;
    EXPECT_EQ(outcome.legal() ? outcome.cost : HUGE_VAL, paths.best) << "seed " << seed;
    withCorners += outcome.counters.at("corners") > 0 ? 1 : 0;
  }
  EXPECT_GT(withCorners, 40);
}

TEST(LayoutSearch, AViaIsNoCorner) {
  Layout layout = emptyLayout(4, 4, 2);
  addNet(layout, "a", {padAt(0, 0, 0), padAt(3, 3, 1)});
  Settings settings;
  settings.layout.cornerCost = 100;
  const Outcome outcome = routed(layout, settings).outcome;
  EXPECT_EQ(outcome.cost, 6 + LayoutSettings::defaultViaCost);
  EXPECT_EQ(outcome.counters.at("corners"), 0);
}

TEST(LayoutSearch, ABranchStartsFromTheNearestMetalOfItsTree) {
  Layout layout = emptyLayout(21, 4, 1);
  addNet(layout, "a", {padAt(0, 0), padAt(20, 0), padAt(10, 3)});
  EXPECT_EQ(routed(layout, {.method = "sequential"}).outcome.wirelength, 20 * (20 + 3));
}

/// Two one-pad nets on any two nodes clash in the ledger exactly when their squares are too close along both
/// axes.
TEST(LayoutLattice, WiresShareACellJustWhenTheyAreTooClose) {
  Random random(7);
  Layout layout = emptyLayout(30, 1, 1);
  layout.layers[0] = {"M1", 7, 9};
  Lines xs{5};
  while (xs.back() < 500) xs.push_back(xs.back() + random.between(1, 25));
  const std::vector<NetOrPair> units{{.width = 0}, {.width = 12}, {.width = 31}};
  const TrackLattice lattice(layout, {xs, {10}}, units, {}, {true});
  for (const NetOrPair& first : units) {
    for (const NetOrPair& second : units) {
      for (std::size_t a = 0; a < xs.size(); ++a) {
        for (std::size_t b = 0; b < xs.size(); ++b) {
          const auto pad = [&](const NetOrPair& unit, Coord x) {
            return wireBetween({x, 10}, {x, 10}, std::max<Coord>(unit.width, 7));
          };
          const LineRange p = lattice.blockagesFor(first.width)[0].cells.columns[a];
          const LineRange q = lattice.blockagesFor(second.width)[0].cells.columns[b];
          ASSERT_EQ(p.begin < q.end && q.begin < p.end, closerThan(pad(first, xs[a]), pad(second, xs[b]), 9));
        }
      }
    }
  }
}

TEST(LayoutBound, ChargesThePriceOfABranchPointOnce) {
  Layout layout = emptyLayout(3, 3, 1);
  layout.blocks = {padAt(0, 0), padAt(2, 0), padAt(0, 2), padAt(2, 2)};
  addNet(layout, "a", {padAt(0, 1), padAt(2, 1), padAt(1, 0), padAt(1, 2)});
  const CostModel costs(layout, costRulesOf(layout, {}), {});
  const LayoutFabric fabric(layout, costs, {true}, {}, {.usableLayers = {true}});
  const NetGraph& graph = fabric.graph(NetId{0});
  std::vector<Cost> prices(fabric.facts().resources);
  graph.forEachCell(TrackNode{1, 1, 0}, TrackNode{1, 1, 0},
                    [&](ResourceId cell) { prices[idx(cell)] = 777; });
  EXPECT_EQ(boundOfUnit(graph, prices, 100 * costs.unit(), 100000), 5 * costs.unit() + 777);
}

TEST(LayoutBound, RisesWithThePriceOfAContestedGap) {
  Layout layout = emptyLayout(9, 9, 1);
  layout.blocks = {barAt(4, 0, 4, 1), barAt(4, 3, 4, 7)};
  addNet(layout, "a", {padAt(0, 1), padAt(8, 1)});
  addNet(layout, "b", {padAt(0, 3), padAt(8, 3)});
  Settings settings{.method = "column-generation"};
  const Outcome outcome = routed(layout, settings).outcome;
  EXPECT_EQ(outcome.cost, 12 + 20);
  EXPECT_FALSE(outcome.lowerBound);
  EXPECT_LE(outcome.latticeBound.value_or(HUGE_VAL), outcome.cost);
  EXPECT_GT(outcome.latticeBound.value_or(0), 30);  // each net alone would cost 12
}

}  // namespace
}  // namespace tollway::layout
