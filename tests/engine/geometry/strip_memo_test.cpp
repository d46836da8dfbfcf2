#include <gtest/gtest.h>

#include "engine/base/random.hpp"
#include "engine/geometry/polygon.hpp"
#include "engine/geometry/strips.hpp"

namespace tollway::test {
namespace {

geo::Region scatteredDiscs(Random& random, int count) {
  geo::Region discs;
  for (int i = 0; i < count; ++i) {
    const geo::Point at{random.between(-40'000'000, 40'000'000), random.between(0, 10'000'000)};
    discs.push_back(geo::covering(geo::disc(at, geo::millimetre)).front());
  }
  return discs;
}

TEST(StripMemo, ChangesNoResultAsAPourChanges) {
  Random random(3);
  const geo::Region sheet{{geo::rectangle({{-41'000'000, 0}, {41'000'000, 10'000'000}}).core, {}}};
  geo::Region discs = scatteredDiscs(random, 300);
  geo::StripMemo memo;
  for (int change = 0; change < 4; ++change) {
    discs.back() = scatteredDiscs(random, 1).front();
    random.shuffle(discs);
    const geo::Region pour = geo::subtract(sheet, discs);
    EXPECT_TRUE(geo::subtract(sheet, discs, &memo) == pour);
    const geo::Coord amount = (change % 2 + 1) * 50'000;
    EXPECT_TRUE(geo::offset(pour, amount, geo::Corners::round, geo::defaultCurveError, &memo) ==
                geo::offset(pour, amount));
  }
}

TEST(StripMemo, WorksOutOnlyWhatIsNew) {
  int calls = 0;
  const auto count = [&](const geo::Rings& rings, const geo::Rings&) {
    ++calls;
    return rings;
  };
  const geo::Ring ring{{0, 0}, {9, 0}, {0, 9}};
  geo::StripMemo memo;
  memo.resultOf({count, 1}, {ring}, {});
  memo.resultOf({count, 1}, {{ring[1], ring[2], ring[0]}}, {});
  EXPECT_EQ(calls, 1);
  memo.resultOf({count, 2}, {ring}, {});
  memo.resultOf({count, 1}, {{ring[0], ring[2], ring[1]}}, {});
  memo.resultOf({count, 1}, {}, {ring});
  EXPECT_EQ(calls, 4);
}

}  // namespace
}  // namespace tollway::test
