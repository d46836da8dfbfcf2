#pragma once

#include <string>
#include <vector>

#include "engine/board/data/design_rules.hpp"

namespace tollway::io::kicad {

struct ParsedExpression {
  pcb::Condition tree;
  std::vector<std::string> unknownNames;  ///< each became Condition::Op::unknown
  int numbers = 0;
  std::vector<std::string> units;
};

/// Parses a rule's condition, assertion or value. Throws `Error`, with the cause alone, if it is malformed.
ParsedExpression parseExpression(std::string_view text);

/// Throws `Error` unless the expression is arithmetic on numbers.
double constantValue(const pcb::Condition& expression);

}  // namespace tollway::io::kicad
