#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// What is asked of the lengths of some nets, in nanometres.
struct LengthGoal {
  std::string origin;  ///< for messages: "rule 'usb'"
  std::vector<BoardNetId> nets;
  std::optional<Coord> skew;  ///< the most by which any may be shorter than the longest
  std::optional<Coord> min;
  std::optional<Coord> max;
};

/// The length and skew constraints of the board's custom rules: lengths, then groups, then pairs.
std::vector<LengthGoal> goalsOfRules(const Rules& rules);

/// How much to add to each of the goal's nets: 0 for one that meets it, or that has no wiring.
std::vector<double> lengthsToAdd(const LengthGoal& goal, const std::vector<double>& netLengths);

struct LengthFault {
  const char* kind;  ///< KiCad's name for it
  BoardNetId net;
  std::string message;
};

/// Nets with no wiring are not judged.
std::vector<LengthFault> faultsOf(const Board& board, const LengthGoal& goal,
                                  const std::vector<double>& netLengths);
/// Pairs that run apart for longer than a custom rule allows.
std::vector<LengthFault> uncoupledFaults(const Rules& rules, const std::vector<PairFigures>& pairs);

}  // namespace tollway::pcb
