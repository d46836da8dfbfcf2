#include <gtest/gtest.h>

#include "engine/chip/route/grid_fabric.hpp"
#include "engine/chip/route/grid_view.hpp"
#include "engine/chip/route/plan.hpp"
#include "engine/chip/route/plane_search.hpp"
#include "engine/methods/solve.hpp"
#include "engine/search/tree_search.hpp"
#include "tests/support/chips.hpp"

namespace tollway::test {
namespace {

GridFabric gridFor(const Chip& chip, double viaCost, Vectors vectors) {
  return {chip,
          Grid::of(chip, std::vector(chip.layers.size(), true), viaCost, {}),
          {.wanted = std::vector(chip.nets.size(), true), .vectors = vectors}};
}

/// One net of two pins, on a grid whose sides are rarely whole blocks. Some layers and edges are blocked.
Chip obstacleCourse(Random& random, int layers) {
  const int columns = random.between(8, 37), rows = random.between(2, 37);
  Chip chip = emptyChip(columns, rows, layers, 2);
  if (layers > 3 && random.below(2) == 0) chip.layers[random.below(layers)] = {0, 0, 1, 1};
  if (layers > 1 && random.below(2) == 0)
    for (Chip::Layer& layer : chip.layers) std::swap(layer.horizontal, layer.vertical);
  const auto anywhere = [&](int low, int high) {
    const int x = random.between(low, high), y = random.between(0, rows - 1);
    return tileAt(x, y, random.between(0, layers - 1));
  };
  for (int i = 0; i < columns * rows / 8; ++i)
    chip.adjustments.push_back({anywhere(0, columns - 1), i % 2 == 0 ? Axis::X : Axis::Y, 0});
  addNet(chip, {anywhere(0, 2), anywhere(3, columns - 1)});
  return chip;
}

TEST(LineSweep, FindsTheCostThatAStarDoesUnderPricesCongestionAndBlockages) {
  int moved = 0;
  for (int seed = 0; seed < 240; ++seed) {
    Random random(seed);
    const Chip chip = obstacleCourse(random, 1 + seed % 6);
    const int viaCost = 1 + seed % 5 / 2;
    const GridFabric fabric = gridFor(chip, viaCost, seed / 6 % 2 == 0 ? Vectors::Portable : widestVectors());
    Ledger ledger(fabric);
    const auto searcher = fabric.searcher();
    Route route, better;
    searcher->reroute(NetId{0}, {}, {Tolls(ledger, fabric.facts(), {}), Scope::Fresh}, route);
    Footprint load;
    fabric.uses(NetId{0}, route, load.uses);
    for (std::uint32_t r = 0; r < ledger.size(); ++r) {
      // Coarse enough that labels lose nothing to rounding.
      ledger.setPrice(ResourceId{r}, 256 * random.between(1, 8));
      ledger.place({{{ResourceId{r}, fabric.facts().unitAmount * random.between(0, 3)}}});
    }
    const Tolls tolls(ledger, fabric.facts(),
                      {.presentFactor = 512, .markup = 128, .overflow = 256, .wall = 8192});
    GridView view(fabric.grid());
    view.open(tolls, 1, fabric.pinsOf(NetId{0}), {}, false, 64);
    SteinerSearch<GridView> search;
    search.begin(view, view.pinNodes());
    search.grow(0);
    const Cost shortest = search.total();

    ledger.place(load);
    if (searcher->reroute(NetId{0}, route, {tolls, Scope::Whole, 0, 64}, better)) {
      route = better;
      ++moved;
    }
    ledger.lift(load);
    std::vector<Use> uses;
    fabric.uses(NetId{0}, route, uses);
    EXPECT_EQ(route.cost + tolls.total(uses, false), shortest) << seed;
  }
  EXPECT_GT(moved, 200);
}

TEST(LineSweep, RoutesAChipAlikeOnEveryInstructionSet) {
  if (widestVectors() == Vectors::Portable) GTEST_SKIP() << "skipped: this processor has no AVX2";
  for (const int layers : {1, 2, 5}) {
    Random random(layers);
    const Chip chip = randomChip(random, 43, layers, layers < 3 ? 6 : 3, 700, 9);
    const auto routesOn = [&](Vectors vectors) {
      const GridFabric fabric = gridFor(chip, 1, vectors);
      Routing routing(fabric);
      Monitor monitor;
      Outcome outcome;
      Plan plan = chipPlan({});
      plan.minimax.rounds = 10;
      plan.minimax.escapeLimit = 0;
      runPhases(routing, plan, {}, monitor, outcome);
      EXPECT_GT(outcome.counters["nodes_searched"], 1000);
      return std::move(routing).release();
    };
    EXPECT_TRUE(routesOn(Vectors::Portable) == routesOn(widestVectors())) << layers;
  }
}

TEST(PlaneSearch, LeavesToAStarWhatSweepsCannotCost) {
  const auto suits = [](const Chip& chip, const Weights& weights) {
    const GridFabric fabric = gridFor(chip, 1, Vectors::Portable);
    PlaneTree tree(fabric.grid());
    return PlaneSearch(fabric.grid(), tree, Vectors::Portable).suits(weights);
  };
  Chip chip = emptyChip(8, 2, 3, 1);
  EXPECT_TRUE(suits(chip, {}));
  EXPECT_FALSE(suits(chip, {.sharing = 1}));
  EXPECT_FALSE(suits(emptyChip(7, 9, 3, 1), {}));
  chip.layers[2].vertical = 2;
  EXPECT_FALSE(suits(chip, {}));
}

TEST(PlaneTree, DropsCyclesAndLooseEndsAndStacksViasWhereLayersMeet) {
  Chip chip = emptyChip(6, 6, 4, 1);
  addNet(chip, {tileAt(1, 1), tileAt(2, 2)});
  const GridFabric fabric = gridFor(chip, 1, Vectors::Portable);
  PlaneTree tree(fabric.grid());
  tree.open(fabric.pinsOf(NetId{0}), {}, StepDecoder(fabric.grid()), 3);
  for (const PlaneEdge edge : {PlaneEdge{1, 1, Axis::X, 2},
                               {1, 2, Axis::X, 2},
                               {1, 1, Axis::Y, 3},
                               {2, 1, Axis::Y, 3},
                               {2, 2, Axis::X, 0}})
    tree.draw(edge);
  tree.walk();
  std::vector<StepId> steps;
  tree.copySteps(steps);
  EXPECT_EQ(tree.paths().size(), 1);
  EXPECT_EQ(tree.vertices().size(), 3);
  EXPECT_EQ(fabric.costOf(steps), (2 + 2 + 1 + 3) * tileCost);
}

}  // namespace
}  // namespace tollway::test
