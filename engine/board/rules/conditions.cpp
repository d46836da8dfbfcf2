#include "engine/board/rules/conditions.hpp"

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

using Test = Condition::Test;

Truth truthOf(bool value) { return value ? Truth::yes : Truth::no; }

/// KiCad compares text in rules without regard to case.
bool matchesText(std::string_view pattern, std::string_view text) {
  return matchesPattern(lowercase(pattern), lowercase(text));
}

const Pad* padOf(const Board& board, const Item& item) {
  return item.isPad() || item.kind == ItemKind::padHole ? &board.pads[item.index] : nullptr;
}

bool isVia(const Item& item) { return item.kind == ItemKind::via || item.kind == ItemKind::viaHole; }

const char* typeName(const Board& board, const Item& item) {
  if (padOf(board, item) != nullptr) {
    return "Pad";
  }
  if (isVia(item)) {
    return "Via";
  }
  if (item.kind == ItemKind::zone || item.kind == ItemKind::keepOut) {
    return "Zone";
  }
  if (item.kind == ItemKind::art && board.art[item.index].text) {
    return "Text";
  }
  return item.kind == ItemKind::track ? "Track" : "Graphic";
}

const char* padTypeName(const Pad& pad) {
  if (pad.surface) {
    return "SMD";
  }
  return pad.plated ? "Through-hole" : "NPTH, mechanical";
}

const char* viaTypeName(ViaKind kind) {
  if (kind == ViaKind::through) {
    return "Through";
  }
  return kind == ViaKind::micro ? "Micro" : "Blind/buried";
}

bool inClass(const NetClass& netClass, const std::string& pattern) {
  return matchesText(pattern, netClass.name) ||
         std::ranges::any_of(netClass.memberNames,
                             [&](const std::string& name) { return matchesText(pattern, name); });
}

bool inNamedPair(const Rules& rules, int net, const std::string& pattern) {
  if (rules.pairOf(net) == none) {
    return false;
  }
  const std::string& name = rules.board().pairs[rules.pairOf(net)].name;
  return matchesPattern(pattern, name) || matchesPattern(pattern + "_", name);
}

bool inPart(const Board& board, const Item& item, const std::string& pattern) {
  const Pad* pad = padOf(board, item);
  int part = pad != nullptr ? pad->part : none;
  if (item.kind == ItemKind::art) {
    part = board.art[item.index].part;
  }
  return part != none && matchesPattern(pattern, board.parts[part].reference);
}

Truth inArea(const Board& board, const Condition& test, const Item& item, const Question& question) {
  Truth truth = Truth::no;
  for (int i = 0; i < std::ssize(board.keepOuts); ++i) {
    const KeepOut& area = board.keepOuts[i];
    if ((area.layers & item.layers) == 0 || !matchesPattern(test.text, area.name)) {
      continue;
    }
    if (item.shape.core.empty()) {
      truth =
          std::max(truth, question.assumedArea == none ? Truth::maybe : truthOf(question.assumedArea == i));
    } else if (geo::closerThan(area.shape, item.shape, 0) &&
               (test.test == Test::intersectsArea ||
                geo::subtract(geo::covering(item.shape), geo::covering(area.shape)).empty())) {
      return Truth::yes;
    }
  }
  return truth;
}

bool holdsForItem(const Rules& rules, const Condition& test, const Item& item) {
  const Board& board = rules.board();
  const Pad* pad = padOf(board, item);
  switch (test.test) {
    case Test::netName:
      return matchesText(test.text, item.net == none ? "" : board.nets[item.net].name);
    case Test::netClass:
      return item.kind != ItemKind::edge && inClass(board.classOf(item.net), test.text);
    case Test::itemType:
      return matchesText(test.text, typeName(board, item));
    case Test::padType:
      return pad != nullptr && matchesText(test.text, padTypeName(*pad));
    case Test::viaType:
      return isVia(item) && matchesText(test.text, viaTypeName(item.viaKind));
    case Test::existsOnLayer:
      return (item.layers & test.layers) != 0;
    case Test::memberOfPart:
      return inPart(board, item, test.text);
    case Test::inPair:
      return inNamedPair(rules, item.net, test.text);
    case Test::plated:
      return isVia(item) || (pad != nullptr && !pad->surface && pad->plated);
    default:
      return false;
  }
}

bool holdsForBoth(const Rules& rules, Test test, int net, int otherNet) {
  if (test == Test::sameClass) {
    return rules.board().classOf(net).name == rules.board().classOf(otherNet).name;
  }
  if (test == Test::sameNet) {
    return net == otherNet;
  }
  return net != otherNet && rules.pairOf(net) != none && rules.pairOf(net) == rules.pairOf(otherNet);
}

}  // namespace

Truth evaluate(const Rules& rules, const Condition& condition, const Question& question) {
  const Item* subject = condition.aboutSecond ? question.second : question.first;
  switch (condition.test) {
    case Test::always:
      return Truth::yes;
    case Test::allOf:
    case Test::anyOf: {
      const bool all = condition.test == Test::allOf;
      Truth truth = truthOf(all);
      for (const Condition& operand : condition.operands) {
        const Truth next = evaluate(rules, operand, question);
        truth = all ? std::min(truth, next) : std::max(truth, next);
      }
      return truth;
    }
    case Test::negation: {
      const Truth truth = evaluate(rules, condition.operands.front(), question);
      return truth == Truth::maybe ? truth : truthOf(truth == Truth::no);
    }
    case Test::onLayer:
      return truthOf(subject != nullptr && (condition.layers & subject->layers & question.layers) != 0);
    case Test::intersectsArea:
    case Test::enclosedByArea:
      return subject == nullptr ? Truth::no : inArea(rules.board(), condition, *subject, question);
    case Test::sameNet:
    case Test::sameClass:
    case Test::coupledPair:
      if (question.second == nullptr) {
        return truthOf(condition.test == Test::coupledPair && rules.pairOf(question.first->net) != none);
      }
      return truthOf(holdsForBoth(rules, condition.test, question.first->net, question.second->net));
    default:
      return truthOf(subject != nullptr && holdsForItem(rules, condition, *subject));
  }
}

Truth applies(const Rules& rules, const CustomRule& rule, const Question& question) {
  if ((rule.layers & question.layers) == 0) {
    return Truth::no;
  }
  const Truth truth = evaluate(rules, rule.condition, question);
  if (truth == Truth::yes || question.second == nullptr) {
    return truth;
  }
  Question swapped = question;
  std::swap(swapped.first, swapped.second);
  return std::max(truth, evaluate(rules, rule.condition, swapped));
}

}  // namespace tollway::pcb
