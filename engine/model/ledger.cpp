#include "engine/model/ledger.hpp"

#include <algorithm>

namespace tollway {

Ledger::Ledger(const Fabric& fabric)
    : gauges_(fabric.facts().resources, Gauge{.room = 1}), isActive_(gauges_.size()) {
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
  if (after > 0) activate(r);
}

void Ledger::apply(const Footprint& footprint, int sign) {
  const int users = users_.empty() ? 0 : sign;
  for (const Use& use : footprint.uses) change(use.resource, sign * use.amount, users);
  for (const ResourceId shadow : footprint.shadows) change(shadow, sign, 0);
}

void Ledger::activate(ResourceId r) {
  if (isActive_[idx(r)]) return;
  isActive_[idx(r)] = true;
  active_.push_back(r);
}

Amount Ledger::maxOverflow() const {
  Amount highest = 0;
  for (const ResourceId r : active_) highest = std::max(highest, overflow(r));
  return highest;
}

std::vector<Overflow> Ledger::overflows() const {
  std::vector<Overflow> list;
  for (const ResourceId r : active_) {
    if (const Amount level = overflow(r); level > 0) list.push_back({r, level});
  }
  std::ranges::sort(list, {}, [](const Overflow& o) { return std::pair(-o.level, o.resource); });
  return list;
}

void Ledger::watchLevel(Amount level) {
  level_ = level;
  atLevel_ = std::ranges::count_if(active_, [&](ResourceId r) { return overflow(r) == level; });
  aboveLevel_ = std::ranges::count_if(active_, [&](ResourceId r) { return overflow(r) > level; });
}

void Ledger::setPrice(ResourceId r, Cost price) {
  gauges_[idx(r)].price = static_cast<std::int32_t>(std::clamp<Cost>(price, 0, highestPrice));
  if (price > 0) activate(r);
}

void Ledger::forgetIdle() {
  std::erase_if(active_, [&](ResourceId r) {
    const bool idle = price(r) == 0 && overflow(r) == 0;
    if (idle) isActive_[idx(r)] = false;
    return idle;
  });
}

}  // namespace tollway
