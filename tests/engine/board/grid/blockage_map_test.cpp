#include "engine/board/grid/shadows.hpp"

#include <gtest/gtest.h>

#include "engine/base/random.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord testPitch = 200'000;
constexpr Coord testSide = 20 * testPitch;

Point somewhere(Random& random) { return {random.below(testSide), random.below(testSide)}; }

BoardLattice crookedLattice(Random& random) {
  BoardLattice lattice({{0, 0}, {testSide, testSide}}, testPitch, 1);
  for (int i = 0; i < 150; ++i) lattice.alignToPoint(somewhere(random), 0);
  return lattice;
}

template <typename Visit>
void forEachStep(const BoardLattice& lattice, Visit visit) {
  for (int y = 3; y < lattice.rows() - 5; ++y) {
    for (int x = 3; x < lattice.columns() - 5; ++x)
      for (int heading = 0; heading < headings; ++heading) visit(GridSite::at(x, y, 0), heading);
  }
}

TEST(BoardLattice, PutsALineOfNodesOnALineAndLetsNoLaterLineMoveThem) {
  BoardLattice lattice({{0, 0}, {testSide, testSide}}, testPitch, 2);
  lattice.alignToLine({400'000, 1'070'001}, {2'000'000, 1'070'001}, 0);
  lattice.alignToLine({400'000, 960'000}, {2'000'000, 960'000}, 0);
  EXPECT_EQ(lattice.position(lattice.nearest({800'000, 1'000'000}, 0)), (Point{800'000, 1'070'001}));
  EXPECT_EQ(lattice.position(lattice.nearest({800'000, 1'000'000}, 1)), (Point{800'000, 1'000'000}));
}

TEST(BlockageMap, AdmitsExactlyTheStepsThatKeepClearOfAShape) {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const BoardLattice lattice = crookedLattice(random);
    BlockageMap blockages(lattice, 1, 0);
    blockages.open(0, 0, {{geo::rectangle(Box{{0, 0}, {testSide, testSide}}).core, {}}});
    geo::Shape shape{{}, random.below(100'000)};
    for (int corner = 0; corner <= trial % 3; ++corner) shape.core.push_back(somewhere(random));
    const Coord reach = 20'000 + random.below(400'000);
    blockages.reserve(0, 0, shape, reach, 7);
    forEachStep(lattice, [&](GridSite site, int heading) {
      const bool close =
          geo::closerThan(shape, lattice.position(site), lattice.position(site.moved(heading)), reach);
      ASSERT_EQ(blockages.admitsStep(0, 1, site, heading), !close) << "trial " << trial;
    });
  }
}

TEST(BlockageMap, LetsOnlyItsOwnerNearAPadAndNobodyNearTwo) {
  const BoardLattice lattice({{0, 0}, {testSide, testSide}}, testPitch, 1);
  BlockageMap blockages(lattice, 1, 0);
  blockages.open(0, 0, {{geo::rectangle(Box{{0, 0}, {testSide, testSide}}).core, {}}});
  blockages.reserve(0, 0, geo::disc({1'000'000, 1'000'000}, 400'000), 300'000, 1);
  blockages.reserve(0, 0, geo::disc({1'800'000, 1'000'000}, 400'000), 300'000, 2);
  EXPECT_EQ(blockages.ownerAt(0, lattice.nearest({1'000'000, 1'000'000}, 0)), 1);
  EXPECT_EQ(blockages.ownerAt(0, lattice.nearest({1'400'000, 1'000'000}, 0)), nobody);
  EXPECT_EQ(blockages.ownerAt(0, lattice.nearest({1'400'000, 2'000'000}, 0)), anyone);
}

TEST(Shadow, FallsOnAnEndOfEveryStepThatComesTooClose) {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const BoardLattice lattice = crookedLattice(random);
    const BlockageMap blockages(lattice, 1, 0);
    const std::array line{somewhere(random), somewhere(random), somewhere(random)};
    const Coord reach = testPitch * 3 / 4 + random.below(2 * testPitch);
    IndexSet shadow(blockages.size());
    castShadow(blockages, 0, 0, line, reach, shadow);
    forEachStep(lattice, [&](GridSite site, int heading) {
      const GridSite next = site.moved(heading);
      const geo::Shape step{{lattice.position(site), lattice.position(next)}, 0};
      if (!geo::closerThan(step, line[0], line[1], reach) && !geo::closerThan(step, line[1], line[2], reach))
        return;
      ASSERT_TRUE(shadow.contains(blockages.place(0, site)) || shadow.contains(blockages.place(0, next)))
          << "trial " << trial;
    });
  }
}

TEST(Shadow, OfSeveralWireTypesHoldsAllWithinEachReachAndNothingAStepBeyond) {
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    const BoardLattice lattice = crookedLattice(random);
    const BlockageMap blockages(lattice, 3, 1);
    const std::array line{somewhere(random), somewhere(random)};
    std::vector<ShadowReach> reaches;
    for (WireTypeId type = 0; type < 4; ++type)
      reaches.push_back({type, testPitch + random.below(5 * testPitch)});
    IndexSet shadow(blockages.size());
    castShadows(blockages, 0, line, reaches, shadow);
    lattice.forEachIn({{0, 0}, {testSide, testSide}}, 0, [&](GridSite site) {
      const double away = geo::distance(line[0], line[1], lattice.position(site));
      for (const ShadowReach& each : reaches) {
        const double most =
            blockages.isVia(each.wireType) ? geo::real(each.reach) : fringeOf(each.reach, testPitch);
        const bool held = shadow.contains(blockages.place(each.wireType, site));
        ASSERT_TRUE(held ? away < most + 1 : away > geo::real(each.reach) - 1) << "trial " << trial;
      }
    });
  }
}

TEST(Shadow, SparesATrackAtExactlyItsClearance) {
  const BoardLattice lattice({{0, 0}, {testSide, testSide}}, testPitch, 1);
  const BlockageMap blockages(lattice, 1, 0);
  IndexSet shadow(blockages.size());
  castShadow(blockages, 0, 0, std::array<Point, 2>{{{1'000'000, 1'000'000}, {2'000'000, 1'000'000}}},
             2 * testPitch, shadow);
  for (Coord x = 1'000'000; x <= 2'000'000; x += testPitch) {
    EXPECT_TRUE(shadow.contains(blockages.place(0, lattice.nearest({x, 1'200'000}, 0))));
    EXPECT_FALSE(shadow.contains(blockages.place(0, lattice.nearest({x, 1'400'000}, 0))));
  }
}

}  // namespace
}  // namespace tollway::pcb
