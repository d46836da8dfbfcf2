#include "engine/model/ledger.hpp"

#include <algorithm>

namespace tollway {
namespace {

/// Commits are serial, and would spend most of their time waiting for memory.
constexpr std::size_t shadowsAhead = 32;
constexpr int maxDigestLoad = (1 << digestLoadBits) - 1;

}  // namespace

void Ledger::ResourceSet::add(ResourceId r) {
  if (holds[idx(r)]) return;
  holds[idx(r)] = true;
  members.push_back(r);
}

template <class Predicate>
void Ledger::ResourceSet::removeIf(Predicate gone) {
  std::erase_if(
      members,
      [&](ResourceId r) {
        if (!gone(r)) return false;
        holds[idx(r)] = false;
        return true;
      });
}

Ledger::Ledger(const Fabric& fabric)
    : states_(fabric.facts().resources, ResourceState{.room = 1}),
      unitCost_(fabric.facts().unitCost),
      active_{std::vector<bool>(size())},
      overflowed_{active_} {
  if (fabric.facts().castsShadows) {
    users_.resize(size());
    digests_.resize(size());
    return;
  }
  capacities_.resize(size());
  for (std::uint32_t r = 0; r < size(); ++r)
    states_[r].room = capacities_[r] = fabric.capacity(ResourceId{r});
}

inline void Ledger::change(ResourceId r, Amount load, int users) {
  Amount& room = states_[idx(r)].room;
  const bool staysLegal = room >= 0 && room >= load;
  const Amount before = staysLegal ? 0 : overflow(r);
  room -= load;
  if (!digests_.empty())
    digests_[idx(r)] = (digests_[idx(r)] & ~maxDigestLoad) | std::min(1 - room, maxDigestLoad);
  if (users != 0) users_[idx(r)] += users;
  if (staysLegal) return;
  const Amount after = overflow(r);
  totalOverflow_ += after - before;
  atLevel_ += (after == level_) - (before == level_);
  aboveLevel_ += (after > level_) - (before > level_);
  if (after == 0) return;
  active_.add(r);
  overflowed_.add(r);
}

void Ledger::apply(const Footprint& footprint, int sign) {
  const int users = users_.empty() ? 0 : sign;
  for (const Use& use : footprint.uses) change(use.resource, sign * use.amount, users);
  const std::vector<ResourceId>& shadows = footprint.shadows;
  for (std::size_t i = 0; i < shadows.size(); ++i) {
    const std::uint32_t ahead = idx(shadows[std::min(i + shadowsAhead, shadows.size() - 1)]);
    __builtin_prefetch(&states_[ahead]);
    __builtin_prefetch(digests_.data() + ahead);
    change(shadows[i], sign, 0);
  }
}

Amount Ledger::maxOverflow() const {
  Amount highest = 0;
  for (const ResourceId r : overflowed()) highest = std::max(highest, overflow(r));
  return highest;
}

std::vector<Overflow> Ledger::overflows() const {
  std::vector<Overflow> list;
  for (const ResourceId r : overflowed())
    if (const Amount level = overflow(r); level > 0) list.push_back({r, level});
  std::ranges::sort(list, {}, [](const Overflow& o) { return std::pair(-o.level, o.resource); });
  return list;
}

void Ledger::watchLevel(Amount level) {
  level_ = level;
  atLevel_ = std::ranges::count_if(
      overflowed(), [&](ResourceId r) { return overflow(r) == level; });
  aboveLevel_ = std::ranges::count_if(overflowed(), [&](ResourceId r) { return overflow(r) > level; });
}

void Ledger::setPrice(ResourceId r, Cost price) {
  states_[idx(r)].price = static_cast<std::int32_t>(std::clamp<Cost>(price, 0, maxPrice));
  if (!digests_.empty()) {
    const Cost steps = std::clamp<Cost>(price / unitCost_, 0, UINT16_MAX >> digestLoadBits);
    digests_[idx(r)] =
        static_cast<ResourceDigest>(steps << digestLoadBits | (digests_[idx(r)] & maxDigestLoad));
  }
  if (price > 0) active_.add(r);
}

void Ledger::pruneActive() {
  active_.removeIf([&](ResourceId r) { return price(r) == 0 && overflow(r) == 0; });
  pruneOverflowed();
}

void Ledger::pruneOverflowed() {
  overflowed_.removeIf([&](ResourceId r) { return overflow(r) == 0; });
}

}  // namespace tollway
