#include "engine/model/ledger.hpp"

#include <algorithm>
#include <utility>

namespace tollway {
namespace {

/// Commits are serial, and would spend most of their time waiting for memory.
constexpr std::size_t shadowsAhead = 24;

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
    : states_(fabric.facts().resources),
      unitCost_(fabric.facts().unitCost),
      active_{std::vector<bool>(size())},
      overflowed_{active_} {
  if (fabric.facts().castsShadows) {
    shadowLoads_.emplace(size());
    return;
  }
  capacities_.resize(size());
  for (std::uint32_t r = 0; r < size(); ++r)
    states_[r].room = capacities_[r] = fabric.capacity(ResourceId{r});
}

inline void Ledger::noteOverflow(ResourceId r, Amount before, Amount after) {
  totalOverflow_ += after - before;
  atLevel_ += (after == level_) - (before == level_);
  aboveLevel_ += (after > level_) - (before > level_);
  if (after == 0) return;
  active_.add(r);
  overflowed_.add(r);
}

void Ledger::apply(const Footprint& footprint, int sign) {
  if (shadowLoads_) return applyWithShadows(footprint, sign, *shadowLoads_);
  for (const Use& use : footprint.uses) {
    Amount& room = states_[idx(use.resource)].room;
    const Amount before = std::exchange(room, room - sign * use.amount);
    if (before < 0 || room < 0) noteOverflow(use.resource, std::max(-before, 0), std::max(-room, 0));
  }
}

void Ledger::applyWithShadows(const Footprint& footprint, int sign, ShadowLoads& loads) {
  const Shadows& shadows = footprint.shadows;
  for (std::size_t i = 0; i < std::min(shadowsAhead, shadows.size()); ++i) loads.prefetch(shadows[i]);
  for (const Use& use : footprint.uses)
    loads.prefetch({idx(use.resource) / 64, std::uint64_t{1} << idx(use.resource) % 64});
  for (const Use& use : footprint.uses) {
    const Amount before = overflow(use.resource);
    loads.changeLoad(use.resource, sign);
    loads.changeUsers(use.resource, sign);
    noteOverflow(use.resource, before, overflow(use.resource));
  }
  for (std::size_t i = 0; i < shadows.size(); ++i) {
    if (i + shadowsAhead < shadows.size()) loads.prefetch(shadows[i + shadowsAhead]);
    loads.changeLoads(shadows[i], sign);
    for (std::uint64_t used = shadows[i].bits & loads.usedAmong(shadows[i].index); used != 0;
         used &= used - 1) {
      const ResourceId r{64 * shadows[i].index + std::countr_zero(used)};
      const Amount after = loads.load(r) - 1;
      noteOverflow(r, after - sign, after);
    }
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
  if (shadowLoads_) shadowLoads_->setPrice(r, price / unitCost_);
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
