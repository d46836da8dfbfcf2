// The search kernels on a priced grid, beside Boost.Graph's Dijkstra on the same costs.
#include <benchmark/benchmark.h>

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>

#include "engine/base/random.hpp"
#include "engine/chip/route/grid_fabric.hpp"
#include "engine/chip/route/grid_view.hpp"
#include "engine/model/network.hpp"
#include "engine/search/astar.hpp"
#include "engine/search/rectilinear.hpp"

namespace tollway {
namespace {

/// A square chip with a net from corner to corner, and a random price on some of its edges: the benchmark's
/// arguments are its side, and their percentage.
class PricedGrid {
 public:
  explicit PricedGrid(const benchmark::State& state)
      : chip_(chipOf(static_cast<std::int16_t>(state.range(0)))) {
    Random random(1);
    for (std::uint32_t r = 0; r < ledger_.size(); ++r)
      if (random.between(0, 99) < state.range(1)) ledger_.setPrice(ResourceId{r}, random.below(2 * tileCost));
    view_.open(tolls_, 1, chip_.pins, {}, false, 0);
  }

  Cost search(AStar<GridView>& astar, bool aimed, Cost bound) const {
    const std::uint32_t target = view_.pinNodes()[1];
    astar.start(view_, aimed ? view_.placeOf(target) : view_.everywhere(), bound);
    astar.seed(view_.pinNodes()[0]);
    astar.run([](std::uint32_t) { return 0; }, [&](std::uint32_t node) { return node == target; });
    return astar.distance(target);
  }

  /// Labels are coarser than costs, by as much as the bound needs.
  Cost sweep(LineSweep& sweep, Cost bound) const {
    const int side = chip_.columns,
              shift = std::bit_width(static_cast<std::uint64_t>(bound / (LineSweep::highest + 1)));
    sweep.open({.columns = side,
                .rows = side,
                .width = side,
                .height = side,
                .lastX = side - 1,
                .lastY = side - 1,
                .tolls = {{.states = ledger_.resourceStates(), .priceShift = shift},
                          {.states = ledger_.resourceStates() + side * side, .priceShift = shift}},
                .wire = static_cast<int>(tileCost >> shift),
                .goal = {side - 1, side - 1, side - 1, side - 1, 0, 1},
                .bound = static_cast<int>(bound >> shift)});
    sweep.label(0, 0, 0) = 0;
    sweep.run(side * side);
    return Cost{std::min(sweep.label(side - 1, side - 1, 0), sweep.label(side - 1, side - 1, 1))} << shift;
  }

  auto boostGraph() const {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
    std::vector<Cost> costs;
    const auto network = fabric_.network();
    for (const Network::Link& link : network->links) {
      ends.insert(ends.end(), {{idx(link.a), idx(link.b)}, {idx(link.b), idx(link.a)}});
      costs.insert(costs.end(), 2, link.cost + ledger_.price(link.resource));
    }
    using Csr = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Cost>;
    return Csr(boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), costs.begin(),
               network->nodeCount);
  }

 private:
  static Chip chipOf(std::int16_t side) {
    Chip chip{.columns = side, .rows = side, .layers = {{.horizontal = 10, .vertical = 10}}};
    const auto last = static_cast<std::int16_t>(side - 1);
    chip.addNet("corners", std::vector<Tile>{{0, 0}, {last, last}});
    return chip;
  }

  Chip chip_;
  GridFabric fabric_{chip_, Grid::of(chip_, {true}, 1, {}), {.wanted = {true}}};
  Ledger ledger_{fabric_};
  Tolls tolls_{ledger_, fabric_.facts(), {}};
  GridView view_{fabric_.grid()};
};

void boostDijkstra(benchmark::State& state) {
  const auto graph = PricedGrid(state).boostGraph();
  std::vector<Cost> distances(boost::num_vertices(graph));
  for ([[maybe_unused]] const auto round : state) {
    boost::dijkstra_shortest_paths(graph, 0,
                                   boost::weight_map(boost::get(boost::edge_bundle, graph))
                                       .distance_map(boost::make_iterator_property_map(
                                           distances.begin(), boost::get(boost::vertex_index, graph))));
  }
  state.counters["cost"] = static_cast<double>(distances.back());
}

/// `slack` is how far the cost to beat lies above the optimum; a negative one means no bound.
void ourSearch(benchmark::State& state, bool aimed, Cost slack) {
  const PricedGrid grid(state);
  AStar<GridView> astar;
  Cost cost = grid.search(astar, true, infiniteCost);
  const Cost bound = slack < 0 ? infiniteCost : cost + slack;
  for ([[maybe_unused]] const auto round : state)
    benchmark::DoNotOptimize(cost = grid.search(astar, aimed, bound));
  state.counters["cost"] = static_cast<double>(cost);
}

void lineSweep(benchmark::State& state, Vectors vectors) {
  const PricedGrid grid(state);
  AStar<GridView> astar;
  const Cost bound = grid.search(astar, true, infiniteCost) + tileCost;
  LineSweep sweep(vectors);
  Cost cost = 0;
  for ([[maybe_unused]] const auto round : state) benchmark::DoNotOptimize(cost = grid.sweep(sweep, bound));
  state.counters["cost"] = static_cast<double>(cost);
}

void steinerTopology(benchmark::State& state) {
  Random random(1);
  RectilinearSteiner steiner;
  std::vector<PlanePoint> pins(state.range(0));
  for ([[maybe_unused]] const auto round : state) {
    for (PlanePoint& pin : pins) pin = {random.between(0, 10000), random.between(0, 10000)};
    steiner.build(pins, 1);
    benchmark::DoNotOptimize(steiner.length());
  }
}

BENCHMARK(boostDijkstra)->ArgsProduct({{16, 64, 256}, {33, 100}});
BENCHMARK_CAPTURE(ourSearch, dijkstra, false, -1)->ArgsProduct({{16, 64, 256}, {33, 100}});
BENCHMARK_CAPTURE(ourSearch, astar, true, -1)->ArgsProduct({{16, 64, 256}, {33, 100}});
BENCHMARK_CAPTURE(ourSearch, bounded, true, tileCost)->ArgsProduct({{16, 64, 256}, {33, 100}});
BENCHMARK_CAPTURE(lineSweep, portable, Vectors::Portable)->ArgsProduct({{16, 64, 256}, {33, 100}});
BENCHMARK_CAPTURE(lineSweep, widest, widestVectors())->ArgsProduct({{16, 64, 256}, {33, 100}});
BENCHMARK(steinerTopology)->Arg(5)->Arg(10)->Arg(20);

}  // namespace
}  // namespace tollway
