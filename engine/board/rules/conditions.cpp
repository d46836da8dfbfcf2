#include "engine/board/rules/conditions.hpp"

#include <bit>

namespace tollway::pcb {
namespace {

double calculated(Condition::Op op, double left, double right) {
  switch (op) {
    case Condition::Op::add:
      return left + right;
    case Condition::Op::subtract:
      return left - right;
    case Condition::Op::multiply:
      return left * right;
    case Condition::Op::divide:
      return left / right;
    case Condition::Op::less:
      return left < right ? 1 : 0;
    case Condition::Op::atMost:
      return left <= right ? 1 : 0;
    case Condition::Op::greater:
      return left > right ? 1 : 0;
    default:
      return left >= right ? 1 : 0;
  }
}

}  // namespace

Truth Conditions::truthOf(const TermValue& value) {
  if (value.type == FactType::unknown) return Truth::maybe;
  return value.type == FactType::number && value.number != 0 ? Truth::yes : Truth::no;
}

Truth Conditions::holds(int condition, const RuleQuery& query) const {
  const Term& root = roots_[condition];
  if (root.source == TermSource::constant) return truthOf(root.constant);
  const auto subjectOf = [&](const Item* item) -> TermSubject {
    if (item == nullptr) return {};
    const Pad* pad = query.partForPad ? padOf(board_, *item) : nullptr;
    return {item, pad != nullptr && pad->part != none ? subjects_.ofPart(pad->part) : subjects_.of(*item)};
  };
  const TermSubject first = subjectOf(query.first);
  const TermSubject second = subjectOf(query.second);
  const Truth truth = truthOf(valueOf(root, {query, first, second}));
  if (truth == Truth::yes || query.second == nullptr) return truth;
  return std::max(truth, truthOf(valueOf(root, {query, second, first})));
}

Conditions::TermValue Conditions::valueOf(const Term& term, const TermScope& scope) const {
  switch (term.source) {
    case TermSource::constant:
      return term.constant;
    case TermSource::operands:
      return combine(term, scope);
    case TermSource::pair:
      return ofPair(scope);
    case TermSource::layer:
      if (scope.query.marking != nullptr) return markingLayerValues_.at(scope.query.marking->layer);
      return scope.query.layer == noLayer ? TermValue{FactType::null} : layerValues_[scope.query.layer];
    default: {
      const TermSubject& about = term.aboutSecond ? scope.second : scope.first;
      if (about.subject != none) return ofItem(term, about, scope);
      return term.op == Condition::Op::call ? boolean(false) : TermValue{};
    }
  }
}

Conditions::TermValue Conditions::combine(const Term& term, const TermScope& scope) const {
  if (term.op == Condition::Op::equal || term.op == Condition::Op::notEqual) return compare(term, scope);
  if (term.op == Condition::Op::allOf || term.op == Condition::Op::anyOf) {
    const Truth decisive = term.op == Condition::Op::allOf ? Truth::no : Truth::yes;
    TermValue result = boolean(decisive == Truth::no);
    for (const Term& operand : term.operands) {
      const Truth truth = truthOf(valueOf(operand, scope));
      if (truth == decisive) return boolean(decisive == Truth::yes);
      if (truth == Truth::maybe) result = {FactType::unknown};
    }
    return result;
  }
  const TermValue left = valueOf(term.operands[0], scope);
  if (left.type == FactType::unknown) return left;
  if (term.op == Condition::Op::negation) return boolean(truthOf(left) == Truth::no);
  const TermValue right = valueOf(term.operands[1], scope);
  if (right.type == FactType::unknown) return right;
  // In sums and orderings, whatever is not a number counts as 0.
  return numeric(calculated(term.op, left.type == FactType::number ? left.number : 0,
                            right.type == FactType::number ? right.number : 0));
}

Conditions::TermValue Conditions::compare(const Term& term, const TermScope& scope) const {
  const Term& leftTerm = term.operands[0];
  const Term& rightTerm = term.operands[1];
  const TermValue left = valueOf(leftTerm, scope);
  const TermValue right = valueOf(rightTerm, scope);
  if (left.type == FactType::undefined || right.type == FactType::undefined) return boolean(false);
  if (left.type == FactType::unknown || right.type == FactType::unknown) return {FactType::unknown};
  bool equal = left.type == right.type && left.number == right.number;
  if (term.table != none)
    equal = left.type == FactType::text && matches_[term.table].byText[left.text] != 0;
  else if (leftTerm.netIdentity && rightTerm.netIdentity && leftTerm.aboutSecond != rightTerm.aboutSecond)
    equal = equal && scope.first.item->net == scope.second.item->net && !scope.query.strangers;
  return boolean(equal == (term.op == Condition::Op::equal));
}

Conditions::TermValue Conditions::ofItem(const Term& term, const TermSubject& about,
                                         const TermScope& scope) const {
  const Subject& subject = subjects_.all()[about.subject];
  const Item& item = *about.item;
  switch (term.source) {
    case TermSource::net:
      if (term.op == Condition::Op::property)
        return subject.hasNet() ? tables_[term.table][item.net + 1] : TermValue{};
      // Functions see no net on a drawing that is not copper.
      if (!subject.hasNet() || (subject.type == SubjectType::graphic && subject.layers == 0))
        return boolean(false);
      return tables_[term.table][item.net + 1];
    case TermSource::place:
      return ofPlace(term, about, scope.query);
    case TermSource::otherItem: {
      const int other = (term.aboutSecond ? scope.first : scope.second).subject;
      const bool outlined = other != none && static_cast<int>(subjects_.all()[other].type) == term.table;
      return outlined ? TermValue{FactType::unknown} : boolean(false);
    }
    case TermSource::path:
      if (scope.query.paths && term.table < maxAreaTests)
        return boolean((*scope.query.paths >> term.table & 1) != 0);
      return pathTables_[term.table][item.net + 1];
    default:
      break;
  }
  if (term.wire == WireFact::existsOnLayer) {
    if (item.isWiring() && (item.layers & term.layers) != 0) {
      const bool sure = item.kind != ItemKind::track || (item.layers & ~term.layers) == 0;
      return sure ? boolean(true) : TermValue{FactType::unknown};
    }
  } else if (term.wire >= WireFact::diameter) {
    if (subject.type == SubjectType::via) return ofVia(term, item);
  } else if (term.wire != WireFact::table && subject.type == SubjectType::track) {
    return ofTrack(term, item);
  }
  return tables_[term.table][about.subject];
}

Conditions::TermValue Conditions::ofTrack(const Term& term, const Item& track) const {
  constexpr TermValue unknown{FactType::unknown};
  if (term.wire == WireFact::width) return track.width > 0 ? numeric(geo::real(track.width)) : unknown;
  if (term.wire == WireFact::layer)
    return std::has_single_bit(track.layers) ? layerValues_[firstLayer(track.layers)] : unknown;
  if (track.shape.core.empty()) return unknown;
  const Point start = (track.arc ? track.arc->front() : track.shape).core.front();
  const Point end = (track.arc ? track.arc->back() : track.shape).core.back();
  const Point point = term.wire == WireFact::startX || term.wire == WireFact::startY ? start : end;
  return numeric(geo::real(term.wire == WireFact::startX || term.wire == WireFact::endX ? point.x : point.y));
}

Conditions::TermValue Conditions::ofVia(const Term& term, const Item& via) const {
  constexpr TermValue unknown{FactType::unknown};
  const bool partial = via.viaKind == ViaKind::blindOrBuried;
  const bool outer = hasLayer(via.layers, 0) || hasLayer(via.layers, board_.layerCount() - 1);
  switch (term.wire) {
    case WireFact::diameter:
      return via.width > 0 ? numeric(geo::real(via.width)) : unknown;
    case WireFact::hole:
      return via.drill > 0 ? numeric(geo::real(via.drill)) : unknown;
    case WireFact::x:
      return via.shape.core.empty() ? unknown : numeric(geo::real(via.shape.core.front().x));
    case WireFact::y:
      return via.shape.core.empty() ? unknown : numeric(geo::real(via.shape.core.front().y));
    case WireFact::top:
      return layerValues_[firstLayer(via.layers)];
    case WireFact::bottom:
      return layerValues_[std::bit_width(via.layers) - 1];
    case WireFact::viaType:
      if (partial) return viaTypeValues_[outer ? 2 : 3];
      return viaTypeValues_[via.viaKind == ViaKind::micro ? 1 : 0];
    case WireFact::micro:
      return boolean(via.viaKind == ViaKind::micro);
    case WireFact::blindOrBuried:
      return boolean(partial);
    default:
      return boolean(partial && outer == (term.wire == WireFact::blind));
  }
}

Conditions::TermValue Conditions::ofPlace(const Term& term, const TermSubject& about,
                                          const RuleQuery& query) const {
  const PlaceTest& test = places_[term.table];
  const Item& item = *about.item;
  const LayerMask asked = query.layer == noLayer ? everyLayer : layerBit(query.layer);
  const bool isPart = subjects_.all()[about.subject].type == SubjectType::part;
  bool held = false;
  if (query.marking != nullptr && !isPart && test.needsCopperLayer()) return boolean(false);
  if (item.areas && term.table < maxAreaTests)
    held = (*item.areas >> term.table & 1) != 0 && test.possibleOn(item.layers, asked) != 0;
  else if (!item.isWiring())
    held = test.holdsForSubject(about.subject, asked);
  else if (!item.shape.core.empty())
    held = test.holdsForWiring(item, asked, query.holeOnly);
  else if (!test.area().shapes.empty() && test.possibleOn(item.layers, asked) != 0)
    return {FactType::unknown};
  return !held && test.uncertain() ? TermValue{FactType::unknown} : boolean(held);
}

Conditions::TermValue Conditions::ofPair(const TermScope& scope) const {
  const BoardNetId partner = partnerOf_[scope.first.item->net + 1];
  if (partner == noNet) return boolean(false);
  return boolean(scope.query.ofPair || (scope.second.item != nullptr && scope.second.item->net == partner));
}

}  // namespace tollway::pcb
