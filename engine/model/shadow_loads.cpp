#include "engine/model/shadow_loads.hpp"

#include <algorithm>
#include <cstring>

namespace tollway {
namespace {

constexpr std::size_t digestOverhang = 32;

/// Four digests are changed as one number.
constexpr std::uint64_t oneInEach = 0x0001'0001'0001'0001;
/// Multiplying by this takes bit i of four to the lowest bit of digest i.
constexpr std::uint64_t spreading = 0x0000'2000'4000'8001;
static_assert(std::endian::native == std::endian::little && digestLoadBits == 3);

}  // namespace

ShadowLoads::ShadowLoads(std::size_t resources)
    : digests_(filledInParallel<ResourceDigest>(resources + digestOverhang, 0)),
      used_(resources / 64 + 1),
      surplusLoads_(resources) {}

void ShadowLoads::changeLoad(ResourceId r, int sign) {
  ResourceDigest& digest = digests_[idx(r)];
  if ((digest & maxDigestLoad) == maxDigestLoad && (sign > 0 || surplusLoads_[idx(r)] > 0))
    surplusLoads_[idx(r)] += sign;
  else
    digest += sign;
}

void ShadowLoads::changeLoads(IndexSet::BitWord word, int sign) {
  for (std::uint64_t rest = word.bits; rest != 0;) {
    const int first = std::countr_zero(rest);
    const std::uint64_t some = rest >> first & 0xf;
    rest ^= some << first;
    const std::uint32_t start = 64 * word.index + first;
    const std::uint64_t ones = some * spreading & oneInEach;
    std::uint64_t four = 0;
    std::memcpy(&four, &digests_[start], sizeof four);
    if ((four & four >> 1 & four >> 2 & ones) == 0) {
      four += ones * static_cast<std::uint64_t>(sign);
      std::memcpy(&digests_[start], &four, sizeof four);
      continue;
    }
    for (std::uint32_t i = 0; i < 4; ++i)
      if ((some >> i & 1) != 0) changeLoad(ResourceId{start + i}, sign);
  }
}

void ShadowLoads::changeUsers(ResourceId r, int sign) {
  if (sign > 0 ? !used(r) : !surplusUsers_.contains(r)) {
    used_[idx(r) / 64] ^= std::uint64_t{1} << idx(r) % 64;
    return;
  }
  surplusUsers_[r] += sign;
  if (surplusUsers_[r] == 0) surplusUsers_.erase(r);
}

void ShadowLoads::setPrice(ResourceId r, std::int64_t steps) {
  steps = std::clamp<std::int64_t>(steps, 0, UINT16_MAX >> digestLoadBits);
  digests_[idx(r)] =
      static_cast<ResourceDigest>(steps << digestLoadBits | (digests_[idx(r)] & maxDigestLoad));
}

}  // namespace tollway
