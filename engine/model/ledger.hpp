#pragma once

#include <cstdint>
#include <vector>

#include "engine/model/fabric.hpp"

namespace tollway {

/// All that a search reads of a resource, in eight bytes.
struct ResourceState {
  Amount room = 0;         ///< capacity - load
  std::int32_t price = 0;  ///< cost of taking `unitAmount` from it
};

inline constexpr Cost maxPrice = Cost{1} << 30;

/// A resource's state in 16 bits, for searches that read whole rows of them: the price in typical steps, and
/// below it the load. Each stops at the most that its bits hold.
using ResourceDigest = std::uint16_t;
inline constexpr int digestLoadBits = 3;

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

  const ResourceState* resourceStates() const { return states_.data(); }
  /// Only where shadows are cast.
  const ResourceDigest* digests() const { return digests_.data(); }
  std::size_t size() const { return states_.size(); }
  Amount room(ResourceId r) const { return states_[idx(r)].room; }
  Amount capacity(ResourceId r) const { return capacities_.empty() ? 1 : capacities_[idx(r)]; }
  Amount load(ResourceId r) const { return capacity(r) - room(r); }
  Amount overflow(ResourceId r) const {
    return room(r) < 0 && (users_.empty() || users_[idx(r)] > 0) ? -room(r) : 0;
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

  Cost price(ResourceId r) const { return states_[idx(r)].price; }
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
  void change(ResourceId r, Amount load, int users);

  std::vector<ResourceState> states_;
  std::vector<Amount> capacities_;       // empty where shadows are cast
  std::vector<std::uint16_t> users_;     // only where shadows are cast
  std::vector<ResourceDigest> digests_;  // likewise
  Cost unitCost_;
  ResourceSet active_, overflowed_;
  std::int64_t totalOverflow_ = 0;
  Amount level_ = unlimited;
  std::int64_t atLevel_ = 0;
  std::int64_t aboveLevel_ = 0;
};

}  // namespace tollway
