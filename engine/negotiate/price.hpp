#pragma once

#include <unordered_map>

#include "engine/negotiate/negotiate.hpp"

namespace tollway {

/// Liu's m: the cost of one unit of overflow, and so the highest price that a resource can have.
class OverflowWeights {
 public:
  OverflowWeights(const Negotiator& negotiator, const Plan& plan);

  Cost of(const Fabric& fabric, ResourceId resource);
  /// If so, `of` may be called in parallel.
  bool areUniform() const { return patterns_.empty(); }

 private:
  const Negotiator& negotiator_;
  std::map<std::string, double> patterns_;
  Cost common_;
  std::unordered_map<ResourceId, Cost> known_;
};

/// One subgradient step of Dl: each price moves by `step` for each unit of load - capacity, within [0, m].
void movePrices(Routing& routing, Cost step, const PriceParams& params, OverflowWeights& ceilings);

/// Alternates Pl, the cheapest tree of each net under the prices, with a step of Dl. A penalty on the
/// present overflow breaks Pl's ties. `dualValue`, if given, is asked for Dl's value after each sweep.
void priceNets(Negotiator& negotiator, const Plan& plan, const std::function<double()>& dualValue = {});

}  // namespace tollway
