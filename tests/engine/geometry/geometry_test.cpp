#include <gtest/gtest.h>

#include <numbers>

#include "engine/base/random.hpp"
#include "engine/geometry/box_index.hpp"
#include "engine/geometry/curve.hpp"
#include "engine/geometry/polygon_index.hpp"

namespace tollway::geo {
namespace {

Point randomPoint(Random& random, int span) {
  return {random.between(-span, span), random.between(-span, span)};
}

Shape randomShape(Random& random) {
  Shape shape{{}, random.between(0, 200'000)};
  const Point centre = randomPoint(random, 2'000'000);
  const int corners = random.between(1, 7);
  for (int i = 0; i < corners; ++i)
    shape.core.push_back(centre + rotated({random.between(100'000, 1'000'000), 0}, 360.0 * i / corners + 10));
  return shape;
}

Region sieve() {
  Region holes;
  for (Coord i = 0; i < 25; ++i)
    holes.push_back(covering(disc({i % 5 * 900'000 - 1'800'000, i / 5 * 900'000 - 1'800'000}, 500'000))[0]);
  return subtract(covering(roundedRectangle({5'000'000, 5'000'000}, 300'000)), holes);
}

TEST(Shapes, ClearanceIsExactToTheNanometreAtTheLargestCoordinates) {
  const Coord k = maxCoord / 4;
  const Shape line = stroke({-4 * k, -3 * k}, {4 * k, 3 * k}, 0);
  const Shape point = disc({-300'000, 400'000}, 0);
  EXPECT_FALSE(closerThan(line, point, 500'000));
  EXPECT_TRUE(closerThan(line, point, 500'001));
}

TEST(Shapes, CrossingAndNestedShapesTouch) {
  EXPECT_TRUE(closerThan(stroke({-9, 0}, {9, 0}, 0), stroke({0, -9}, {0, 9}, 0), 0));
  EXPECT_TRUE(touches(rectangle({{-100, -100}, {100, 100}}), disc({}, 10)));
  EXPECT_TRUE(touches(disc({}, 10), rectangle({{-100, -100}, {100, 100}})));
  EXPECT_FALSE(touches(stroke({0, 0}, {10, 0}, 0), stroke({12, 0}, {20, 0}, 0)));
}

TEST(Shapes, TheExactTestAgreesWithTheDistance) {
  Random random(1);
  for (int i = 0; i < 2000; ++i) {
    const Shape a = randomShape(random);
    const Shape b = randomShape(random);
    const Coord apart = nearest(distance(a, b));
    ASSERT_TRUE(closerThan(a, b, apart + 3));
    ASSERT_TRUE(apart < 4 || !closerThan(b, a, apart - 3));
  }
}

TEST(Shapes, QuarterTurnsAreExact) {
  EXPECT_EQ(rotated({maxCoord, 1}, 90), (Point{-1, maxCoord}));
  EXPECT_EQ(rotated({maxCoord, 1}, -450), (Point{1, -maxCoord}));
}

TEST(Curves, AnArcFollowsItsMiddlePointTheLongWayRound) {
  const Coord r = millimetre;
  EXPECT_NEAR(arcLength({r, 0}, {-r, 0}, {0, r}), 1.5 * std::numbers::pi * real(r), 1);
  const std::vector<Point> line = flattenArc({r, 0}, {-r, 0}, {0, r}, 1000);
  EXPECT_LT(line[1].y, 0);
  for (std::size_t i = 1; i < line.size(); ++i)
    EXPECT_NEAR(length(midpoint(line[i - 1], line[i])), real(r), 1002);
}

TEST(Polygons, ACoveringNeverCutsIntoTheShapeNorStraysFar) {
  Random random(2);
  for (int i = 0; i < 200; ++i) {
    const Shape shape = randomShape(random);
    const Region region = covering(shape, 100'000);
    ASSERT_EQ(region.size(), 1U);
    const Ring& ring = region[0].outer;
    for (std::size_t k = 0; k < ring.size(); ++k) {
      ASSERT_FALSE(closerThan(shape, ring[k], ring[(k + 1) % ring.size()], 100'000 - 1));
      ASSERT_LE(distance(shape, ring[k]), 100'000 + defaultCurveError * 1.1);
    }
  }
}

TEST(Polygons, NestedRingsAlternateBetweenAreaAndHole) {
  const auto square = [](Coord half) { return rectangle({{-half, -half}, {half, half}}).core; };
  const Region region = enclosedBy({square(10), square(40), square(20), square(30)});
  ASSERT_EQ(region.size(), 2U);
  EXPECT_EQ(areaOf(region), 6400 - 3600 + 1600 - 400);
  EXPECT_TRUE(contains(region, {15, 0}));
  EXPECT_FALSE(contains(region, {25, 0}));
  EXPECT_FALSE(contains(region, {0, 0}));
}

TEST(Polygons, FracturingAndIndexingKeepEveryHole) {
  const Region region = sieve();
  ASSERT_EQ(region[0].holes.size(), 25U);
  const Ring ring = fractured(region[0]);
  EXPECT_NEAR(signedArea(ring) / areaOf(region), 1, 1e-6);
  const PolygonIndex index(region);
  Random random(3);
  for (int i = 0; i < 2000; ++i) {
    const Point p = randomPoint(random, 3'000'000);
    ASSERT_EQ(index.contains(p), contains(region, p));
    ASSERT_EQ(ringContains(ring, p), contains(region, p));
  }
}

TEST(BoxIndex, FindsEachMeetingBoxOnceEvenOutsideItsBounds) {
  Random random(4);
  BoxIndex index({{-500, -500}, {500, 500}}, 100);
  std::vector<Box> boxes;
  const auto randomBox = [&] {
    const Point corner = randomPoint(random, 900);
    return Box::around(corner, corner + randomPoint(random, 300));
  };
  for (int id = 0; id < 200; ++id) index.insert(id, boxes.emplace_back(randomBox()));
  for (int id = 0; id < 200; id += 3) index.erase(id, boxes[id]);
  for (int i = 0; i < 200; ++i) {
    const Box query = randomBox();
    std::vector<int> found;
    std::vector<int> expected;
    index.forEach(query, [&](int id) { found.push_back(id); });
    for (int id = 0; id < 200; ++id)
      if (id % 3 != 0 && boxes[id].meets(query)) expected.push_back(id);
    std::ranges::sort(found);
    ASSERT_EQ(found, expected);
  }
}

}  // namespace
}  // namespace tollway::geo
