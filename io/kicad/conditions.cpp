// The language of a custom rule's (condition "...").

#include <cctype>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/kicad/project.hpp"

namespace tollway::io::kicad {
namespace {

using pcb::Condition;
using ConditionTest = pcb::Condition::Test;

/// Properties and functions, in lower case and without underscores.
const std::map<std::string, ConditionTest>& conditionProperties() {
  static const std::map<std::string, ConditionTest> tests{
      {"netname", ConditionTest::netName}, {"netclass", ConditionTest::netClass},
      {"type", ConditionTest::itemType},   {"padtype", ConditionTest::padType},
      {"viatype", ConditionTest::viaType}, {"layer", ConditionTest::onLayer}};
  return tests;
}

const std::map<std::string, Condition>& conditionFunctions() {
  static const std::map<std::string, Condition> tests{
      {"hasnetclass", {ConditionTest::netClass}},
      {"existsonlayer", {ConditionTest::existsOnLayer}},
      {"insidearea", {ConditionTest::intersectsArea}},
      {"intersectsarea", {ConditionTest::intersectsArea}},
      {"enclosedbyarea", {ConditionTest::enclosedByArea}},
      {"memberoffootprint", {ConditionTest::memberOfPart}},
      {"indiffpair", {ConditionTest::inPair}},
      {"isplated", {ConditionTest::plated}},
      {"iscoupleddiffpair", {ConditionTest::coupledPair}},
      {"ismicrovia", {ConditionTest::viaType, false, "Micro"}},
      {"isblindburiedvia", {ConditionTest::viaType, false, "Blind/buried"}},
  };
  return tests;
}

Condition negated(Condition operand) { return {ConditionTest::negation, false, {}, 0, {std::move(operand)}}; }

class ConditionParser {
 public:
  ConditionParser(std::string_view text, const pcb::Board& board) : rest_(text), board_(board) {}

  Condition parse() {
    skipBlanks();
    if (rest_.empty()) return {};
    Condition condition = allOf();
    if (!rest_.empty()) refuse();
    return condition;
  }

 private:
  /// One side of a comparison: text in quotes, or a member of A or B.
  struct Operand {
    std::string spelling;
    std::string member;  // empty for text
    bool second = false;
  };

  [[noreturn]] void refuse() const {
    throw Error(rest_.empty() ? "its condition ends too soon"
                              : "its condition is not understood from " + inQuotes(rest_));
  }
  [[noreturn]] static void refuse(const Operand& operand) {
    throw Error("its condition uses " + inQuotes(operand.spelling));
  }

  void skipBlanks() { rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size())); }

  bool eat(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    skipBlanks();
    return true;
  }

  template <typename Next>
  Condition chain(ConditionTest test, std::string_view separator, Next next) {
    Condition list{test, false, {}, 0, {next()}};
    while (eat(separator)) list.operands.push_back(next());
    return list.operands.size() == 1 ? list.operands.front() : list;
  }

  // In KiCad's rules, unlike in C, || binds more tightly than &&.
  Condition allOf() {
    return chain(
        ConditionTest::allOf, "&&", [&] { return anyOf(); });
  }
  Condition anyOf() {
    return chain(
        ConditionTest::anyOf, "||", [&] { return unary(); });
  }

  Condition unary() {
    if (++depth_ > limits::nesting) throw Error("its condition nests too deeply");
    Condition condition;
    if (eat("!")) {
      condition = negated(unary());
    } else if (eat("(")) {
      condition = allOf();
      if (!eat(")")) refuse();
    } else {
      const Operand left = operand();
      condition = eat("(") ? call(left) : comparison(left);
    }
    --depth_;
    return condition;
  }

  Operand operand() {
    const bool quoted = rest_.starts_with('\'');
    const auto inName = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '.'; };
    const std::size_t end =
        quoted ? rest_.find('\'', 1) : std::ranges::find_if_not(rest_, inName) - rest_.begin();
    if (end == 0 || end == std::string_view::npos) refuse();
    Operand found{std::string(quoted ? rest_.substr(1, end - 1) : rest_.substr(0, end))};
    eat(rest_.substr(0, end + (quoted ? 1 : 0)));
    if (quoted) return found;
    const std::size_t dot = found.spelling.find('.');
    const std::string object = found.spelling.substr(0, dot);
    if (dot == std::string::npos || (object != "A" && object != "B" && object != "AB")) refuse(found);
    found.second = object == "B";
    found.member = lowercase(found.spelling.substr(dot + 1));
    std::erase(found.member, '_');
    if (found.member.empty()) refuse(found);
    return found;
  }

  Condition about(Condition test, const Operand& subject, const std::string& text) const {
    test.aboutSecond = subject.second;
    if (test.text.empty()) test.text = text;
    for (int i = 0; i < board_.layerCount(); ++i) {
      const pcb::Layer& layer = board_.layers[i];
      if (matchesPattern(text, layer.name) ||
          (!layer.userName.empty() && matchesPattern(text, layer.userName)))
        test.layers |= pcb::layerBit(i);
    }
    const auto named = [&](const pcb::KeepOut& area) { return matchesPattern(text, area.name); };
    if ((test.test == ConditionTest::intersectsArea || test.test == ConditionTest::enclosedByArea) &&
        std::ranges::none_of(board_.keepOuts, named))
      throw Error("the board has no rule area named " + inQuotes(text));
    return test;
  }

  Condition call(const Operand& function) {
    const auto known = conditionFunctions().find(function.member);
    if (known == conditionFunctions().end()) refuse(function);
    const Operand argument = rest_.starts_with(')') ? Operand{} : operand();
    if (!argument.member.empty()) refuse(argument);
    if (!eat(")")) refuse();
    return about(known->second, function, argument.spelling);
  }

  Condition comparison(Operand left) {
    const bool equal = eat("==");
    if (!equal && !eat("!=")) refuse(left);
    Operand right = operand();
    if (left.member.empty()) std::swap(left, right);
    Condition test;
    const auto known = conditionProperties().find(left.member);
    if (right.member.empty() && known != conditionProperties().end())
      test = about({known->second}, left, right.spelling);
    else if (left.member == right.member && left.second != right.second &&
             (left.member == "net" || left.member == "netname" || left.member == "netclass"))
      test.test = left.member == "netclass" ? ConditionTest::sameClass : ConditionTest::sameNet;
    else
      refuse(left);
    return equal ? test : negated(test);
  }

  std::string_view rest_;
  const pcb::Board& board_;
  int depth_ = 0;
};

}  // namespace

pcb::Condition parseCondition(std::string_view text, const pcb::Board& board) {
  return ConditionParser(text, board).parse();
}

}  // namespace tollway::io::kicad
