#include <gtest/gtest.h>

#include <set>

#include "engine/base/random.hpp"
#include "engine/board/route/route_geometry.hpp"
#include "engine/board/search/board_searcher.hpp"
#include "engine/board/search/tree_search.hpp"
#include "engine/negotiate/initial.hpp"
#include "engine/negotiate/minimax.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

/// A board of tangled nets, with all that a fabric needs to outlive it.
struct Tangle {
  static Board tangledBoard(std::uint64_t seed) {
    Random random(seed);
    Board board = bareBoard();
    std::vector<BoardNetId> nets;
    for (int pad = 0; pad < 25; ++pad) nets.push_back(pad % 8);
    board.nets.resize(8, {"more"});
    board.pairs.clear();
    random.shuffle(nets);
    for (int i = 0; i < std::ssize(nets); ++i) {
      const int row = i / 5;
      addPad(board, nets[i], 2 + 3.7 * (i % 5) + random.unit(), 2 + 3.7 * row + random.unit());
    }
    return board;
  }

  explicit Tangle(std::uint64_t seed, int subdivisions = 1, Wiring earlier = {})
      : board(tangledBoard(seed)), guide(std::move(earlier)) {
    problem.subdivisions = subdivisions;
    plan.initial.presentFactor = guide.tracks.empty() ? 1 : 300;
    plan.minimax = {.levelsFirst = false,
                    .escapeLimit = 0,
                    .step = 6,
                    .presentFactor = 12,
                    .growth = 1.3,
                    .maxPresentFactor = 300};
    fabric.emplace(problem, guide);
    routing.emplace(*fabric);
    negotiator.emplace(*routing, monitor, seed);
    routeInitially(*negotiator, plan);
  }

  Wiring wiring() const {
    Wiring all;
    for (const NetGeometry& geometry : geometriesOf(*fabric, *routing)) geometry.addTo(all);
    return all;
  }

  Board board;
  Wiring guide;
  Wiring none;
  Rules rules{board};
  Obstacles obstacles{rules};
  RoutingProblem problem{.obstacles = &obstacles,
                         .fixed = &none,
                         .nets = {0, 1, 2, 3, 4, 5, 6, 7},
                         .trackLayers = 3,
                         .directions = {Direction::any, Direction::any},
                         .viaCost = mm(20)};
  Plan plan;
  Monitor monitor;
  std::optional<SearchedBoard> fabric;
  std::optional<Routing> routing;
  std::optional<Negotiator> negotiator;
};

TEST(BoardFabric, LeavesTheLedgerAsIfEveryRouteWerePlacedAfresh) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    Tangle tangle(seed);
    ASSERT_GT(tangle.routing->ledger().totalOverflow(), 0);
    lowerOverflow(*tangle.negotiator, tangle.plan);
    Routing fresh(*tangle.fabric);
    for (const NetId net : allNets(fresh)) fresh.assign(net, tangle.routing->route(net));
    for (std::uint32_t place = 0; place < fresh.ledger().size(); ++place)
      ASSERT_EQ(tangle.routing->ledger().load(ResourceId{place}), fresh.ledger().load(ResourceId{place}));
  }
}

TEST(BoardFabric, CarriesALegalRoutingOverToAFinerGridWithoutConflict) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    Tangle coarse(seed);
    lowerOverflow(*coarse.negotiator, coarse.plan);
    ASSERT_EQ(coarse.routing->ledger().totalOverflow(), 0);
    const Tangle fine(seed, 2, coarse.wiring());
    EXPECT_EQ(fine.routing->ledger().totalOverflow(), 0) << "seed " << seed;
    EXPECT_EQ(fine.wiring().vias.size(), coarse.wiring().vias.size()) << "seed " << seed;
  }
}

TEST(DistanceField, IsNearTheCostOfTheCheapestPathAmongTolls) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const Tangle tangle(seed, 2);
    const BlockageMap& blockages = tangle.fabric->grid().blockages();
    const Tolls tolls(tangle.routing->ledger(), tangle.routing->facts(),
                      tangle.negotiator->pricedWeights(30));
    DistanceField field(blockages);
    BoardPathSearch search(blockages);
    const IndexSet nothing(blockages.size());
    for (const NetId net : allNets(*tangle.routing)) {
      const MemberNet& member = tangle.fabric->unit(net).members.front();
      IndexSet own(blockages.size());
      tangle.fabric->addLoad(net, tangle.routing->route(net), own);
      CongestionCost congestion(tolls, own, nothing);
      const std::array<Seed, 1> from{{{member.terminals[0].cheapestSite()}}};
      const std::array<Seed, 1> to{{{member.terminals[1].cheapestSite()}}};
      const Window whole = blockages.lattice().whole();
      ASSERT_TRUE(field.measure({member.costModel, congestion, whole, 3, from, to}));
      const int estimate = field.at(from[0].site);
      EXPECT_FALSE(field.measure(
          {member.costModel, congestion, whole, 3, from, to, estimate / 2 - 20 * straightCost}));

      congestion.preferGuide(nothing, 0);  // which keeps the search from using a field
      std::vector<GridStep> path;
      ASSERT_TRUE(search.find(member.costModel, congestion, {{from[0]}, from[0].site, 1},
                              {{to[0]}, to[0].site, 1}, {whole}, path));
      const auto cost = static_cast<double>(costOf(blockages, member.costModel, path) +
                                            tollOf(blockages, congestion, path));
      EXPECT_GT(estimate, 0.8 * cost) << "seed " << seed;
      EXPECT_LT(estimate, 1.4 * cost) << "seed " << seed;
    }
  }
}

TEST(Reheat, NeverSpoilsALegalRoutingAndOftenImprovesIt) {
  int improved = 0;
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    Tangle tangle(seed);
    lowerOverflow(*tangle.negotiator, tangle.plan);
    const Cost before = tangle.routing->cost();
    tangle.plan.minimax.presentFactor = 50;
    reheat(*tangle.negotiator, tangle.plan, allNets(*tangle.routing));
    EXPECT_EQ(tangle.routing->ledger().totalOverflow(), 0);
    EXPECT_LE(tangle.routing->cost(), before);
    improved += tangle.routing->cost() < before ? 1 : 0;
  }
  EXPECT_GE(improved, 3);
}

TEST(BoardTreeSearch, MovesAViaThatThreeLayersShare) {
  Board board = bareBoard();
  board.layers.push_back({"third"});
  board.classes[0].vias[0].bottom = 2;
  for (const int layer : {0, 1, 2}) addPad(board, Signal, 10, 10, layer);
  const Rules rules(board, {.avoidViasInPads = true});
  const Obstacles obstacles(rules);
  const Wiring none;
  const RoutingProblem problem{.obstacles = &obstacles,
                               .fixed = &none,
                               .nets = {Signal},
                               .trackLayers = 7,
                               .directions = std::vector(3, Direction::any),
                               .viaCost = mm(20)};
  const SearchedBoard fabric(problem, none);
  Routing routing(fabric);
  Monitor monitor;
  Negotiator negotiator(routing, monitor, 1);
  routeInitially(negotiator, {});
  const auto viaPlaces = [&] {
    std::set<ResourceId> places;
    std::vector<Use> uses;
    fabric.uses(NetId{0}, routing.route(NetId{0}), uses);
    const BlockageMap& blockages = fabric.grid().blockages();
    for (const Use& use : uses)
      if (idx(use.resource) >= blockages.base(blockages.trackTypes())) places.insert(use.resource);
    return places;
  };
  const std::set<ResourceId> before = viaPlaces();
  ASSERT_EQ(before.size(), 1);
  routing.ledger().setPrice(*before.begin(), negotiator.steps(1000));
  negotiator.sweep(allNets(routing), {.weights = negotiator.pricedWeights(1), .scope = Scope::Tolled});
  EXPECT_FALSE(viaPlaces().contains(*before.begin()));
}

}  // namespace
}  // namespace tollway::pcb::sample
