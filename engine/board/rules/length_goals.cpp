#include "engine/board/rules/length_goals.hpp"

#include <fmt/core.h>

#include <map>

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

/// Aimed beyond a least length, so that rounding cannot leave a net just short.
constexpr double lengthOvershoot = 20 * geo::micrometre;

std::string originOf(const Board& board, int rule) {
  return "rule " + inQuotes(board.customRules[rule].name);
}

double longestOf(const LengthGoal& goal, const std::vector<double>& netLengths) {
  double longest = 0;
  for (const BoardNetId net : goal.nets) longest = std::max(longest, netLengths[net]);
  return longest;
}

}  // namespace

std::vector<LengthGoal> goalsOfRules(const Rules& rules) {
  const Board& board = rules.board();
  std::vector<LengthGoal> goals;
  if (board.customRules.empty()) return goals;
  std::map<std::pair<int, int>, LengthGoal> skews;  // by pair (none for a group) and rule
  for (const BoardNetId net : board.netIds()) {
    if (const auto [rule, length] = rules.netConstraint(ConstraintKind::length, net); length != nullptr)
      goals.push_back({originOf(board, rule), {net}, std::nullopt, length->min, length->max});
    const auto [rule, skew] = rules.netConstraint(ConstraintKind::skew, net);
    if (skew == nullptr || !skew->max || (skew->withinPairs && rules.pairOf(net) == none)) continue;
    LengthGoal& goal = skews[{skew->withinPairs ? rules.pairOf(net) : none, rule}];
    goal.origin = originOf(board, rule);
    goal.skew = skew->max;
    goal.nets.push_back(net);
  }
  for (auto& [key, goal] : skews) goals.push_back(std::move(goal));
  return goals;
}

std::vector<double> lengthsToAdd(const LengthGoal& goal, const std::vector<double>& netLengths) {
  const double longest = longestOf(goal, netLengths);
  std::vector<double> wanted;
  for (const BoardNetId net : goal.nets) {
    const double length = netLengths[net];
    double target = length;
    if (goal.skew && longest - length > geo::real(*goal.skew)) target = longest - geo::real(*goal.skew) / 2;
    if (goal.min && length < geo::real(*goal.min)) {
      const double room = goal.max ? geo::real(*goal.max - *goal.min) / 2 : lengthOvershoot;
      target = std::max(target, geo::real(*goal.min) + std::min(room, lengthOvershoot));
    }
    wanted.push_back(length == 0 ? 0 : target - length);
  }
  return wanted;
}

std::vector<LengthFault> faultsOf(const Board& board, const LengthGoal& goal,
                                  const std::vector<double>& netLengths) {
  const double longest = longestOf(goal, netLengths);
  std::vector<LengthFault> faults;
  for (const BoardNetId net : goal.nets) {
    const double length = netLengths[net];
    if (length == 0) continue;
    const auto add = [&](const char* kind, double found, const char* what, const char* verb, Coord limit) {
      faults.push_back({kind, net,
                        fmt::format("{} is {} {}, and {} {} {}.", board.nets[net].name, describeLength(found),
                                    what, goal.origin, verb, describeLength(geo::real(limit)))});
    };
    if (goal.skew && longest - length > geo::real(*goal.skew)) {
      add("skew_out_of_range", longest - length, "shorter than the longest of its group", "allows",
          *goal.skew);
    }
    if (goal.min && length < geo::real(*goal.min))
      add("length_out_of_range", length, "long", "needs", *goal.min);
    if (goal.max && length > geo::real(*goal.max))
      add("length_out_of_range", length, "long", "allows", *goal.max);
  }
  return faults;
}

std::vector<LengthFault> uncoupledFaults(const Rules& rules, const std::vector<PairFigures>& pairs) {
  const Board& board = rules.board();
  std::vector<LengthFault> faults;
  for (const PairFigures& figures : pairs) {
    const Pair& pair = board.pairs[figures.pair];
    const auto [rule, limit] = rules.netConstraint(ConstraintKind::pairUncoupled, pair.positive);
    if (limit == nullptr || !limit->max || figures.uncoupledLength <= geo::real(*limit->max)) continue;
    faults.push_back(
        {"diff_pair_uncoupled_length_too_long", pair.positive,
         fmt::format("{} and {} run apart for {}, and {} allows {}.", board.nets[pair.positive].name,
                     board.nets[pair.negative].name, describeLength(figures.uncoupledLength),
                     originOf(board, rule), describeLength(geo::real(*limit->max)))});
  }
  return faults;
}

}  // namespace tollway::pcb
