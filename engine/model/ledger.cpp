#include "engine/model/ledger.hpp"

#include <algorithm>

namespace tollway {

void Ledger::ResourceSet::add(ResourceId r) {
  if (holds[idx(r)]) return;
  holds[idx(r)] = true;
  members.push_back(r);
}

template <class Predicate>
void Ledger::ResourceSet::removeIf(Predicate gone) {
  std::erase_if(members, [&](ResourceId r) {
    if (!gone(r)) return false;
    holds[idx(r)] = false;
    return true;
  });
}

Ledger::Ledger(const Fabric& fabric)
    : gauges_(fabric.facts().resources, Gauge{.room = 1}),
      active_{std::vector<bool>(size())},
      strained_{active_} {
  if (fabric.facts().castsShadows) {
    users_.resize(size());
    return;
  }
  capacities_.resize(size());
  for (std::uint32_t r = 0; r < size(); ++r)
    gauges_[r].room = capacities_[r] = fabric.capacity(ResourceId{r});
}

inline void Ledger::change(ResourceId r, Amount load, int users) {
  Amount& room = gauges_[idx(r)].room;
  const bool roomy = room >= 0 && room >= load;
  const Amount before = roomy ? 0 : overflow(r);
  room -= load;
  if (users != 0) users_[idx(r)] += users;
  if (roomy) return;
  const Amount after = overflow(r);
  totalOverflow_ += after - before;
  atLevel_ += (after == level_) - (before == level_);
  aboveLevel_ += (after > level_) - (before > level_);
  if (after == 0) return;
  active_.add(r);
  strained_.add(r);
}

void Ledger::apply(const Footprint& footprint, int sign) {
  const int users = users_.empty() ? 0 : sign;
  for (const Use& use : footprint.uses) change(use.resource, sign * use.amount, users);
  for (const ResourceId shadow : footprint.shadows) change(shadow, sign, 0);
}

Amount Ledger::maxOverflow() const {
  Amount highest = 0;
  for (const ResourceId r : strained()) highest = std::max(highest, overflow(r));
  return highest;
}

std::vector<Overflow> Ledger::overflows() const {
  std::vector<Overflow> list;
  for (const ResourceId r : strained()) {
    if (const Amount level = overflow(r); level > 0) list.push_back({r, level});
  }
  std::ranges::sort(list, {}, [](const Overflow& o) { return std::pair(-o.level, o.resource); });
  return list;
}

void Ledger::watchLevel(Amount level) {
  level_ = level;
  atLevel_ = std::ranges::count_if(strained(), [&](ResourceId r) { return overflow(r) == level; });
  aboveLevel_ = std::ranges::count_if(strained(), [&](ResourceId r) { return overflow(r) > level; });
}

void Ledger::setPrice(ResourceId r, Cost price) {
  gauges_[idx(r)].price = static_cast<std::int32_t>(std::clamp<Cost>(price, 0, highestPrice));
  if (price > 0) active_.add(r);
}

void Ledger::forgetIdle() {
  active_.removeIf([&](ResourceId r) { return price(r) == 0 && overflow(r) == 0; });
  forgetRelieved();
}

void Ledger::forgetRelieved() {
  strained_.removeIf([&](ResourceId r) { return overflow(r) == 0; });
}

}  // namespace tollway
