#include "engine/geometry/strips.hpp"

#include <gtest/gtest.h>

#include "engine/base/random.hpp"
#include "engine/geometry/polygon.hpp"

namespace tollway::geo {
namespace {

constexpr Coord sheetSide = 60 * millimetre;

/// Enough corners for many strips.
std::vector<Shape> scatteredStrokes(Random& random) {
  const auto within = [&](Coord size) { return nearest(random.unit() * real(size)); };
  std::vector<Shape> strokes;
  for (int i = 0; i < 400; ++i) {
    const Point from{within(sheetSide), within(sheetSide)};
    strokes.push_back(stroke(from, from + Point{within(5 * millimetre), within(millimetre)}, millimetre / 2));
  }
  return strokes;
}

TEST(Strips, LeaveNoSeamInWhatIsCutOutAndGrown) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    Random random(seed);
    const std::vector<Shape> strokes = scatteredStrokes(random);
    Region cuts;
    for (const Shape& shape : strokes) cuts.push_back(covering(shape).front());
    const Box sheet = Box{{0, 0}, {sheetSide, sheetSide}}.grown(7 * millimetre);
    const Region left = subtract({{rectangle(sheet).core, {}}}, cuts);
    const Polygon& largest = *std::ranges::max_element(left, {}, [](const Polygon& p) { return areaOf(p); });
    EXPECT_EQ(largest.outer.size(), 4);
    EXPECT_NEAR(signedArea(fractured(largest)), areaOf(largest), 1e-6 * areaOf(largest));

    const Coord growth = millimetre / 10;
    const Region grown = offset(unite(cuts), growth);
    for (int trial = 0; trial < 500; ++trial) {
      const Point at{nearest(random.unit() * real(sheetSide)), nearest(random.unit() * real(sheetSide))};
      double away = real(sheetSide);
      for (const Shape& shape : strokes) away = std::min(away, distance(shape, at));
      const double doubt = 3 * real(defaultCurveError);
      EXPECT_TRUE(contains(left, at) == (away > 0) || (away > 0 && away < doubt));
      EXPECT_TRUE(contains(grown, at) == (away < real(growth)) || std::abs(away - real(growth)) < doubt);
    }
  }
}

}  // namespace
}  // namespace tollway::geo
