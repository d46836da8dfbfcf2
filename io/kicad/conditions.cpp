#include "io/kicad/conditions.hpp"

#include <array>
#include <cctype>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "engine/board/data/rule_names.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io::kicad {
namespace {

using pcb::Condition;
using ConditionOp = pcb::Condition::Op;
using OperatorSpelling = std::pair<std::string_view, ConditionOp>;

constexpr std::array<OperatorSpelling, 6> comparisonSpellings{{{"==", ConditionOp::equal},
                                                               {"!=", ConditionOp::notEqual},
                                                               {"<=", ConditionOp::atMost},
                                                               {">=", ConditionOp::atLeast},
                                                               {"<", ConditionOp::less},
                                                               {">", ConditionOp::greater}}};
constexpr std::array<OperatorSpelling, 2> sumSpellings{
    {{"+", ConditionOp::add}, {"-", ConditionOp::subtract}}};
constexpr std::array<OperatorSpelling, 2> productSpellings{
    {{"*", ConditionOp::multiply}, {"/", ConditionOp::divide}}};

/// Lengths become nanometres, and delays attoseconds.
constexpr std::array<std::pair<std::string_view, double>, 8> ruleUnits{{{"mm", 1e6},
                                                                        {"mil", 25'400},
                                                                        {"in", 25.4e6},
                                                                        {"deg", 1},
                                                                        {"um", 1e3},
                                                                        {"th", 25'400},
                                                                        {"ps", 1e6},
                                                                        {"fs", 1e3}}};

Condition applied(ConditionOp op, Condition first, std::optional<Condition> second = {}) {
  Condition result{op};
  result.operands.push_back(std::move(first));
  if (second) result.operands.push_back(std::move(*second));
  return result;
}

/// From loosest to tightest: &&, ||, comparisons, !, sums, products. Unlike in C, || binds more tightly than
/// &&.
class ExpressionParser {
 public:
  explicit ExpressionParser(std::string_view text) : rest_(text) {}

  ParsedExpression parse() {
    skip(0);
    if (!rest_.empty()) parsed_.tree = allOf();
    if (!rest_.empty()) refuse();
    return std::move(parsed_);
  }

 private:
  [[noreturn]] void refuse() const {
    throw Error(rest_.empty() ? "it ends too soon" : "it is not understood from " + inQuotes(rest_));
  }

  void skip(std::size_t count) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n", count), rest_.size()));
  }

  bool eat(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    skip(token.size());
    return true;
  }

  std::optional<ConditionOp> eatOperator(std::span<const OperatorSpelling> spellings) {
    for (const auto& [spelling, op] : spellings)
      if (eat(spelling)) return op;
    return {};
  }

  void descend() {
    if (++depth_ > limits::nesting) throw Error("it nests too deeply");
  }

  Condition list(ConditionOp op, std::string_view separator, Condition (ExpressionParser::*next)()) {
    Condition all = applied(op, (this->*next)());
    while (eat(separator)) all.operands.push_back((this->*next)());
    return all.operands.size() == 1 ? std::move(all.operands.front()) : std::move(all);
  }

  /// Each operator puts all that came before it one level down, so none gives its depth back.
  Condition chain(std::span<const OperatorSpelling> spellings, Condition (ExpressionParser::*next)()) {
    Condition left = (this->*next)();
    while (const std::optional<ConditionOp> op = eatOperator(spellings)) {
      descend();
      left = applied(*op, std::move(left), (this->*next)());
    }
    return left;
  }

  Condition allOf() { return list(ConditionOp::allOf, "&&", &ExpressionParser::anyOf); }
  Condition anyOf() { return list(ConditionOp::anyOf, "||", &ExpressionParser::comparison); }
  Condition sum() { return chain(sumSpellings, &ExpressionParser::product); }
  Condition product() { return chain(productSpellings, &ExpressionParser::factor); }

  Condition comparison() {
    Condition left = sum();
    const std::optional<ConditionOp> op = eatOperator(comparisonSpellings);
    return op ? applied(*op, std::move(left), sum()) : std::move(left);
  }

  Condition factor() {
    descend();
    Condition result;
    if (eat("!")) {
      result = applied(ConditionOp::negation, sum());
    } else if (eat("-")) {
      ++parsed_.numbers;
      result = applied(ConditionOp::subtract, {.number = 0}, factor());
    } else if (eat("+")) {
      result = factor();
    } else if (eat("(")) {
      result = allOf();
      if (!eat(")")) refuse();
    } else if (rest_.starts_with('\'')) {
      result = text();
    } else {
      result = rest_.find_first_of("0123456789.") == 0 ? number() : member();
    }
    --depth_;
    return result;
  }

  /// Without its closing quote, a text runs to the end.
  Condition text() {
    Condition literal{ConditionOp::text};
    std::size_t at = 1;
    for (; at < rest_.size() && rest_[at] != '\''; ++at) {
      if (rest_.substr(at, 2) == "\\'") ++at;
      literal.text += rest_[at];
    }
    skip(at + 1);
    return literal;
  }

  std::string_view nextWord() const {
    const auto inWord = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    return {rest_.begin(), std::ranges::find_if_not(rest_, inWord)};
  }

  std::string word() {
    std::string found(nextWord());
    if (found.empty()) refuse();
    skip(found.size());
    return found;
  }

  /// A comma marks decimals as a point does.
  Condition number() {
    std::string digits(rest_.substr(0, rest_.find_first_not_of("0123456789.,")));
    std::ranges::replace(digits, ',', '.');
    Condition literal;
    if (!parseNumber(digits, literal.number)) refuse();
    skip(digits.size());
    ++parsed_.numbers;
    for (const auto& [unit, scale] : ruleUnits) {
      if (!sameIgnoringCase(nextWord(), unit)) continue;
      skip(unit.size());
      parsed_.units.emplace_back(unit);
      literal.number = std::round(literal.number * scale * 1e3) / 1e3;  // so that 0.3mm equals 300000
      break;
    }
    return literal;
  }

  Condition member() {
    const std::string object = word();
    if (sameIgnoringCase(object, "null")) return {ConditionOp::null};
    if (!eat(".")) return object == "L" ? Condition{ConditionOp::layer} : unknown(object);
    const std::string name = word();
    Condition leaf{ConditionOp::property, lowercase(name), {}, object == "B"};
    bool known = object == "A" || object == "B" || object == "AB";
    if (eat("(")) {
      leaf.op = ConditionOp::call;
      while (!eat(")")) {
        if (!leaf.operands.empty() && !eat(",")) refuse();
        leaf.operands.push_back(factor());
        known = known && leaf.operands.back().op == ConditionOp::text;
      }
    }
    known = known && (leaf.op == ConditionOp::call
                          ? pcb::argumentsOfRuleFunction(leaf.text) == std::ssize(leaf.operands)
                          : pcb::isRuleProperty(leaf.text));
    return known ? std::move(leaf) : unknown(object + "." + name);
  }

  Condition unknown(std::string name) {
    parsed_.unknownNames.push_back(std::move(name));
    return {ConditionOp::unknown};
  }

  std::string_view rest_;
  ParsedExpression parsed_;
  int depth_ = 0;
};

}  // namespace

ParsedExpression parseExpression(std::string_view text) { return ExpressionParser(text).parse(); }

double constantValue(const Condition& expression) {
  if (expression.op == ConditionOp::number) return expression.number;
  if (expression.op < ConditionOp::add) throw Error("it is not arithmetic on numbers");
  const double left = constantValue(expression.operands[0]);
  const double right = constantValue(expression.operands[1]);
  if (expression.op == ConditionOp::add) return left + right;
  if (expression.op == ConditionOp::subtract) return left - right;
  return expression.op == ConditionOp::multiply ? left * right : left / right;
}

}  // namespace tollway::io::kicad
