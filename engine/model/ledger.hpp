#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/base/zeroed.hpp"
#include "engine/model/fabric.hpp"
#include "engine/model/shadow_loads.hpp"

namespace tollway {

/// All that a search reads of a resource, in eight bytes.
struct ResourceState {
  Amount room = 0;         ///< capacity - load
  std::int32_t price = 0;  ///< cost of taking `unitAmount` from it
};

inline constexpr Cost maxPrice = Cost{1} << 30;

struct Overflow {
  ResourceId resource;
  Amount level;
};

/// The load, overflow and price of every resource. A price plays the part of PathFinder's history cost.
class Ledger {
 public:
  explicit Ledger(const Fabric& fabric);

  void place(const Footprint& footprint) { apply(footprint, 1); }
  void lift(const Footprint& footprint) { apply(footprint, -1); }

  /// Where shadows are cast these hold only prices, and searches read `digests`.
  const ResourceState* resourceStates() const { return states_.data(); }
  const ResourceDigest* digests() const { return shadowLoads_ ? shadowLoads_->digests() : nullptr; }
  std::size_t size() const { return states_.size(); }
  Amount room(ResourceId r) const { return shadowLoads_ ? 1 - shadowLoads_->load(r) : states_[idx(r)].room; }
  Amount capacity(ResourceId r) const { return shadowLoads_ ? 1 : capacities_[idx(r)]; }
  Amount load(ResourceId r) const { return capacity(r) - room(r); }
  Amount overflow(ResourceId r) const {
    return shadowLoads_ && !shadowLoads_->used(r) ? 0 : std::max(-room(r), 0);
  }

  std::int64_t totalOverflow() const { return totalOverflow_; }
  Amount maxOverflow() const;
  /// The overflow list: highest level first, then by id.
  std::vector<Overflow> overflows() const;
  /// Every resource with an overflow, once each, and perhaps some that no longer have one.
  const std::vector<ResourceId>& overflowed() const { return overflowed_.members; }
  void pruneOverflowed();

  /// From now on, count the resources at this level of overflow and above it.
  void watchLevel(Amount level);
  std::int64_t atLevel() const { return atLevel_; }
  std::int64_t aboveLevel() const { return aboveLevel_; }

  /// Where shadows are cast most states are never written, and even to read one would cost a page of memory.
  Cost price(ResourceId r) const {
    return shadowLoads_ && !active_.holds[idx(r)] ? 0 : states_[idx(r)].price;
  }
  /// Those of different active resources may be set in parallel.
  void setPrice(ResourceId r, Cost price);
  /// Every resource with a price or an overflow, once each, and perhaps some that no longer have either.
  const std::vector<ResourceId>& active() const { return active_.members; }
  void pruneActive();

 private:
  struct ResourceSet {
    std::vector<bool> holds;
    std::vector<ResourceId> members;

    void add(ResourceId r);
    template <class Predicate>
    void removeIf(Predicate gone);
  };

  void apply(const Footprint& footprint, int sign);
  void applyWithShadows(const Footprint& footprint, int sign, ShadowLoads& loads);
  void noteOverflow(ResourceId r, Amount before, Amount after);

  ZeroedVector<ResourceState> states_;
  std::vector<Amount> capacities_;          // empty where shadows are cast
  std::optional<ShadowLoads> shadowLoads_;  // only there
  Cost unitCost_;
  ResourceSet active_, overflowed_;
  std::int64_t totalOverflow_ = 0;
  Amount level_ = unlimited;
  std::int64_t atLevel_ = 0;
  std::int64_t aboveLevel_ = 0;
};

}  // namespace tollway
