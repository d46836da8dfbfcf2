#pragma once

#include <algorithm>
#include <span>

#include "engine/model/ledger.hpp"

namespace tollway {

/// What a search minimises. Penalties are in fixed-point cost, for a net that takes `unitAmount`.
struct Weights {
  Cost wire = 1;           ///< multiplies the fabric's cost of wire, corners and the like
  Cost via = 1;            ///< multiplies its cost of vias
  bool priced = true;      ///< whether the ledger's prices are paid
  Cost presentFactor = 0;  ///< PathFinder's present congestion: for each unit over capacity
  Cost markup = 0;         ///< added to the price of a resource that would be over, in 256ths of it
  Cost overflow = 0;       ///< for each unit of overflow that this net itself would add
  Amount level = 1;        ///< a resource that would be at least this far over is blamed
  Cost atLevel = 0;        ///< for each blamed resource
  Cost wall = 0;           ///< for each blockage: a resource too small for this net even alone
  Cost outside = 0;        ///< for each step outside the box of the net's pins
  Cost sharing = 0;        ///< for each other net on a resource, up to `maxSharers`

  static constexpr Amount maxSharers = 63;
};

/// The cost of using a resource, beyond the fabric's own cost of the step.
class Tolls {
 public:
  /// An amount with its ratio to `unitAmount`, worked out once for each net and layer.
  struct Demand {
    Amount amount = 0;
    Cost share = 0;
  };

  Tolls(const Ledger& ledger, const FabricFacts& facts, const Weights& weights)
      : states_(ledger.resourceStates()),
        ledger_(ledger),
        weights_(weights),
        unit_(facts.unitAmount),
        shadowed_(facts.castsShadows),
        priceMask_(weights.priced ? -1 : 0) {}

  const Weights& weights() const { return weights_; }
  const Ledger& ledger() const { return ledger_; }
  Amount unit() const { return unit_; }

  Demand demand(Amount amount) const {
    return {amount, amount == unit_ ? fullShare : std::clamp<Cost>(amount * fullShare / unit_, 1, maxShare)};
  }

  /// `own` is what the net's present route already puts on the resource, as a use or as a shadow.
  [[gnu::always_inline]] Cost toll(ResourceId r, const Demand& demand, Amount own) const {
    const ResourceState state = stateOf(r);
    Cost toll = (state.price & priceMask_) * demand.share >> shareBits;
    const Amount excess = demand.amount - own - state.room;
    if (excess > 0) toll += (toll * weights_.markup >> shareBits) + penalty(r, demand, excess);
    if (weights_.sharing != 0) [[unlikely]]
      toll += weights_.sharing * std::min((ledger_.load(r) - own) / unit_, Weights::maxSharers);
    return toll;
  }

  /// Whether the net, using the resource, finds it at or above the level being worked on.
  bool blames(ResourceId r, Amount amount, Amount own) const {
    return amount - own - stateOf(r).room >= weights_.level;
  }

  /// The tolls of a whole route, which is now in the ledger (`placed`) or not.
  Cost total(std::span<const Use> uses, bool placed) const {
    Cost sum = 0;
    for (const Use& use : uses) sum += toll(use.resource, demand(use.amount), placed ? use.amount : 0);
    return sum;
  }

 private:
  static constexpr int shareBits = 8;
  static constexpr Cost fullShare = 1 << shareBits;
  static constexpr Cost maxShare = fullShare << 10;
  static constexpr Cost maxUnitsOver = 1 << 10;  // with maxShare, keeps every sum far inside 64 bits

  [[gnu::always_inline]] ResourceState stateOf(ResourceId r) const {
    if (shadowed_) [[unlikely]]
      return {ledger_.room(r), static_cast<std::int32_t>(ledger_.price(r))};
    return states_[idx(r)];
  }

  [[gnu::always_inline]] Cost penalty(ResourceId r, const Demand& demand, Amount excess) const {
    Cost sum = excess >= weights_.level ? weights_.atLevel : 0;
    if (ledger_.capacity(r) < demand.amount) sum += weights_.wall;
    if (excess == unit_ && demand.amount == unit_) return sum + weights_.presentFactor + weights_.overflow;
    const Cost units = std::min((excess - 1) / unit_ + Cost{1}, maxUnitsOver);
    sum += weights_.presentFactor * units * demand.share / fullShare;
    return sum + weights_.overflow * std::min(units, (demand.share - 1) / fullShare + 1);
  }

  const ResourceState* states_;
  const Ledger& ledger_;
  Weights weights_;
  Amount unit_;
  bool shadowed_;
  std::int32_t priceMask_;
};

}  // namespace tollway
