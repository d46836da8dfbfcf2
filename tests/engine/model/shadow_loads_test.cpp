#include "engine/model/shadow_loads.hpp"

#include <gtest/gtest.h>

#include "engine/base/random.hpp"

namespace tollway::test {
namespace {

TEST(ShadowLoads, CountBeyondWhatADigestHoldsAndLeavePricesAlone) {
  constexpr std::uint32_t size = 128;
  ShadowLoads loads(size);
  for (std::uint32_t r = 0; r < size; ++r) loads.setPrice(ResourceId{r}, r);
  std::vector<int> expected(size);
  const auto change = [&](IndexSet::BitWord word, int sign) {
    loads.changeLoads(word, sign);
    for (std::uint32_t bit = 0; bit < 64; ++bit)
      expected[64 * word.index + bit] += (word.bits >> bit & 1) != 0 ? sign : 0;
    for (std::uint32_t r = 0; r < size; ++r) {
      ASSERT_EQ(loads.load(ResourceId{r}), expected[r]);
      ASSERT_EQ(loads.digests()[r], r << digestLoadBits | std::min(expected[r], maxDigestLoad));
    }
  };
  Random random(1);
  std::vector<IndexSet::BitWord> placed(60);
  for (IndexSet::BitWord& word : placed) change(word = {random.below(2), random.next()}, 1);
  EXPECT_GT(std::ranges::max(expected), 2 * maxDigestLoad);
  random.shuffle(placed);
  for (const IndexSet::BitWord word : placed) change(word, -1);
}

TEST(ShadowLoads, AResourceIsUsedUntilItsLastUserLeaves) {
  ShadowLoads loads(100);
  const ResourceId r{70};
  for (int users = 0; users < 3; ++users) loads.changeUsers(r, 1);
  for (int users = 3; users > 0; --users) {
    EXPECT_EQ(loads.usedAmong(1), 1U << 6);
    loads.changeUsers(r, -1);
  }
  EXPECT_FALSE(loads.used(r));
}

}  // namespace
}  // namespace tollway::test
