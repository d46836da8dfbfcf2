#include "engine/board/rules/conditions.hpp"

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

Truth truthOf(bool value) { return value ? Truth::yes : Truth::no; }

/// KiCad compares text in rules without regard to case.
bool matchesText(std::string_view pattern, std::string_view text) {
  return matchesPattern(lowercase(pattern), lowercase(text));
}

bool isVia(const Item& item) { return item.kind == ItemKind::via || item.kind == ItemKind::viaHole; }

const char* typeName(const Board& board, const Item& item) {
  if (padOf(board, item) != nullptr) return "Pad";
  if (isVia(item)) return "Via";
  if (item.kind == ItemKind::zone || item.kind == ItemKind::keepOut) return "Zone";
  if (item.kind == ItemKind::art && board.art[item.index].text) return "Text";
  return item.kind == ItemKind::track ? "Track" : "Graphic";
}

const char* padTypeName(const Pad& pad) {
  if (pad.surface) return "SMD";
  return pad.plated ? "Through-hole" : "NPTH, mechanical";
}

const char* viaTypeName(ViaKind kind) {
  if (kind == ViaKind::through) return "Through";
  return kind == ViaKind::micro ? "Micro" : "Blind/buried";
}

bool inClass(const NetClass& netClass, const std::string& pattern) {
  return matchesText(pattern, netClass.name) ||
         std::ranges::any_of(
             netClass.memberNames, [&](const std::string& name) { return matchesText(pattern, name); });
}

bool inNamedPair(const Rules& rules, BoardNetId net, const std::string& pattern) {
  if (rules.pairOf(net) == none) return false;
  const std::string& name = rules.board().pairs[rules.pairOf(net)].name;
  return matchesPattern(pattern, name) || matchesPattern(pattern + "_", name);
}

bool inPart(const Board& board, const Item& item, const std::string& pattern) {
  const Pad* pad = padOf(board, item);
  int part = pad != nullptr ? pad->part : none;
  if (item.kind == ItemKind::art) part = board.art[item.index].part;
  return part != none && matchesPattern(pattern, board.parts[part].reference);
}

Truth inArea(const Board& board, const Condition& test, const Item& item, const RuleQuery& query) {
  Truth truth = Truth::no;
  for (int i = 0; i < std::ssize(board.keepOuts); ++i) {
    const KeepOut& area = board.keepOuts[i];
    if ((area.layers & item.layers) == 0 || !matchesPattern(test.text, area.name)) continue;
    if (item.shape.core.empty())
      truth = std::max(truth, query.assumedArea == none ? Truth::maybe : truthOf(query.assumedArea == i));
    else if (geo::closerThan(area.shape, item.shape, 0) &&
             (test.test == Condition::Test::intersectsArea ||
              geo::subtract(geo::covering(item.shape), geo::covering(area.shape)).empty()))
      return Truth::yes;
  }
  return truth;
}

bool holdsForItem(const Rules& rules, const Condition& test, const Item& item) {
  const Board& board = rules.board();
  const Pad* pad = padOf(board, item);
  switch (test.test) {
    case Condition::Test::netName:
      return matchesText(test.text, item.net == noNet ? "" : board.nets[item.net].name);
    case Condition::Test::netClass:
      return item.kind != ItemKind::edge && inClass(board.classOf(item.net), test.text);
    case Condition::Test::itemType:
      return matchesText(test.text, typeName(board, item));
    case Condition::Test::padType:
      return pad != nullptr && matchesText(test.text, padTypeName(*pad));
    case Condition::Test::viaType:
      return isVia(item) && matchesText(test.text, viaTypeName(item.viaKind));
    case Condition::Test::existsOnLayer:
      return (item.layers & test.layers) != 0;
    case Condition::Test::memberOfPart:
      return inPart(board, item, test.text);
    case Condition::Test::inPair:
      return inNamedPair(rules, item.net, test.text);
    case Condition::Test::plated:
      return isVia(item) || (pad != nullptr && !pad->surface && pad->plated);
    default:
      return false;
  }
}

bool holdsForBoth(const Rules& rules, Condition::Test test, BoardNetId net, BoardNetId otherNet) {
  if (test == Condition::Test::sameClass)
    return rules.board().classOf(net).name == rules.board().classOf(otherNet).name;
  if (test == Condition::Test::sameNet) return net == otherNet;
  return net != otherNet && rules.pairOf(net) != none && rules.pairOf(net) == rules.pairOf(otherNet);
}

}  // namespace

Truth evaluate(const Rules& rules, const Condition& condition, const RuleQuery& query) {
  const Item* subject = condition.aboutSecond ? query.second : query.first;
  switch (condition.test) {
    case Condition::Test::always:
      return Truth::yes;
    case Condition::Test::allOf:
    case Condition::Test::anyOf: {
      const bool all = condition.test == Condition::Test::allOf;
      Truth truth = truthOf(all);
      for (const Condition& operand : condition.operands) {
        const Truth next = evaluate(rules, operand, query);
        truth = all ? std::min(truth, next) : std::max(truth, next);
      }
      return truth;
    }
    case Condition::Test::negation: {
      const Truth truth = evaluate(rules, condition.operands.front(), query);
      return truth == Truth::maybe ? truth : truthOf(truth == Truth::no);
    }
    case Condition::Test::onLayer:
      return truthOf(subject != nullptr && (condition.layers & subject->layers & query.layers) != 0);
    case Condition::Test::intersectsArea:
    case Condition::Test::enclosedByArea:
      return subject == nullptr ? Truth::no : inArea(rules.board(), condition, *subject, query);
    case Condition::Test::sameNet:
    case Condition::Test::sameClass:
    case Condition::Test::coupledPair:
      if (query.second == nullptr) {
        return truthOf(condition.test == Condition::Test::coupledPair &&
                       rules.pairOf(query.first->net) != none);
      }
      return truthOf(holdsForBoth(rules, condition.test, query.first->net, query.second->net));
    default:
      return truthOf(subject != nullptr && holdsForItem(rules, condition, *subject));
  }
}

Truth applies(const Rules& rules, const CustomRule& rule, const RuleQuery& query) {
  if ((rule.layers & query.layers) == 0) return Truth::no;
  const Truth truth = evaluate(rules, rule.condition, query);
  if (truth == Truth::yes || query.second == nullptr) return truth;
  RuleQuery swapped = query;
  std::swap(swapped.first, swapped.second);
  return std::max(truth, evaluate(rules, rule.condition, swapped));
}

}  // namespace tollway::pcb
