#pragma once

#include "engine/negotiate/negotiate.hpp"

namespace tollway {

struct MinimaxStats {
  std::int64_t moves = 0;    ///< nets rerouted by the descent
  std::int64_t escapes = 0;  ///< nets given another topology
  std::int64_t rounds = 0;   ///< of raising prices
};

/// The general step of Shragowitz and Keel, once: reroutes nets through the resources at the highest level
/// of overflow, least added cost first. Each move lowers the number at that level, and raises none above it.
/// Returns the number of moves.
std::size_t descendOnce(Negotiator& negotiator, const Plan& plan, bool moveKept = true);

/// Lowers the overflow until none is left or the budget is spent, and ends in the best state seen.
MinimaxStats lowerOverflow(Negotiator& negotiator, const Plan& plan);

/// Its rounds of raising prices alone, with no descent and no escape.
MinimaxStats settle(Negotiator& negotiator, Plan plan);

/// Improves a legal routing by moves that no net can make alone. The prices are reset, each of `nets` may
/// trade cost for overflow at `plan.minimax.presentFactor`, and the overflow is negotiated away again: the
/// net that was pushed aside often finds a cheaper way than the one that pushed it had. The better of the two
/// routings stays.
void reheat(Negotiator& negotiator, const Plan& plan, std::vector<NetId> nets);

}  // namespace tollway
