#pragma once

#include <bit>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "engine/base/ids.hpp"
#include "engine/base/index_set.hpp"
#include "engine/base/zeroed.hpp"

namespace tollway {

/// A resource's state in 16 bits, for searches that read whole rows of them: the price in typical steps, and
/// below it the load. Each stops at the most that its bits hold.
using ResourceDigest = std::uint16_t;
inline constexpr int digestLoadBits = 3;
inline constexpr int maxDigestLoad = (1 << digestLoadBits) - 1;

/// The loads of a fabric that casts shadows. A move changes thousands of them while all other threads wait,
/// so they are kept small, and change a run at a time.
class ShadowLoads {
 public:
  explicit ShadowLoads(std::size_t resources);

  /// They may be read up to 32 past their end.
  const ResourceDigest* digests() const { return digests_.data(); }
  int load(ResourceId r) const {
    const int load = digests_[idx(r)] & maxDigestLoad;
    return load < maxDigestLoad ? load : load + surplusLoads_[idx(r)];
  }
  /// Bit i: whether some net uses the resource `64 * index + i`, and does not merely shadow it.
  std::uint64_t usedAmong(std::uint32_t index) const { return used_[index]; }
  bool used(ResourceId r) const { return (used_[idx(r) / 64] >> idx(r) % 64 & 1) != 0; }

  /// `sign` is 1 or -1.
  void changeLoad(ResourceId r, int sign);
  void changeLoads(IndexSet::BitWord word, int sign);
  void changeUsers(ResourceId r, int sign);
  void setPrice(ResourceId r, std::int64_t steps);
  void prefetch(IndexSet::BitWord word) const {
    __builtin_prefetch(&used_[word.index]);
    for (const int bit : {std::countr_zero(word.bits), 63 - std::countl_zero(word.bits)})
      __builtin_prefetch(&digests_[std::size_t{64} * word.index + bit]);
  }

 private:
  ZeroedVector<ResourceDigest> digests_;
  std::vector<std::uint64_t> used_;
  ZeroedVector<std::uint16_t> surplusLoads_;          // beyond what a digest holds
  std::unordered_map<ResourceId, int> surplusUsers_;  // beyond the first
};

}  // namespace tollway
