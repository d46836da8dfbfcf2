#pragma once

#include <unordered_set>

#include "engine/base/random.hpp"
#include "engine/negotiate/price.hpp"

/// Two escapes for when no connection at the highest level can move. Neither is sure to end, so both have
/// budgets.
namespace tollway {

/// The paper's escape procedure: the net that crosses the most nearly-worst resources gets another tree.
class TopologyEscape {
 public:
  TopologyEscape(Negotiator& negotiator, const Plan& plan) : negotiator_(negotiator), plan_(plan) {}

  /// Returns the number of nets that changed. It never raises the level, or the number of resources at it.
  std::size_t escape();

 private:
  Negotiator& negotiator_;
  const Plan& plan_;
  Amount level_ = 0;
  int triesLeft_ = 0;
  std::unordered_set<std::uint64_t> tried_;  // (net, route) pairs, at this level
};

/// PathFinder's negotiation: raises the price (the history cost) of what overflows, and reroutes the nets
/// there, which may push other nets aside.
class PriceEscape {
 public:
  PriceEscape(Negotiator& negotiator, const Plan& plan);

  /// Returns false, having done nothing, once the rounds or the patience have run out.
  bool round();

 private:
  void noteProgress();

  Negotiator& negotiator_;
  const Plan& plan_;
  OverflowWeights ceilings_;
  Random random_;
  int rounds_ = 0;
  int stalled_ = 0;
  double pressure_ = 1;  // multiplies the step and the penalty
  std::int64_t minOverflow_ = INT64_MAX;
  bool moveKept_ = false;
};

}  // namespace tollway
