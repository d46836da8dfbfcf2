#include "engine/board/rules/rules.hpp"

#include <map>

#include "engine/board/rules/conditions.hpp"

namespace tollway::pcb {
namespace {

/// Where no rule gives a range, a pair counts as coupled up to a tenth beyond its gap, or this.
constexpr Coord pairGapSlack = 10 * geo::micrometre;

Coord largestClearance(const Board& board, const Caution& caution) {
  const BoardLimits& limits = board.limits;
  Coord most = std::max({limits.clearance, limits.edgeClearance, limits.holeClearance, limits.holeToHole,
                         limits.maskToCopper, caution.edgeClearance, caution.holeClearance});
  for (const NetClass& netClass : board.classes) {
    most = std::max(most, netClass.clearance);
    for (const TypedClearance& typed : netClass.typedClearances) {
      most = std::max(most, typed.clearance);
    }
  }
  for (const ClassClearance& entry : board.classClearances) {
    most = std::max(most, entry.clearance);
  }
  for (const Pad& pad : board.pads) {
    most = std::max(most, pad.clearance.value_or(0));
  }
  for (const KeepOut& area : board.keepOuts) {
    most = std::max(most, area.clearance);
  }
  for (const CustomRule& rule : board.customRules) {
    for (const Constraint& constraint : rule.constraints) {
      if (constraint.kind <= ConstraintKind::edgeClearance) {
        most = std::max(most, constraint.min.value_or(0));
      }
    }
  }
  return most;
}

Item trackAnywhere(int net, LayerMask layers) { return {ItemKind::track, none, net, layers, {}}; }

Item viaAnywhere(int net, const ViaType& type) {
  return {ItemKind::via, none, net, type.layers(), {}, type.kind};
}

/// Appends the outcome of each test that tells one net from another.
void appendNetTests(const Rules& rules, const Condition& condition, int net, std::vector<Coord>& signature) {
  if (condition.test == Condition::Test::netName || condition.test == Condition::Test::inPair) {
    const Item track = trackAnywhere(net, everyLayer);
    signature.push_back(evaluate(rules, condition, {&track, &track}) == Truth::yes ? 1 : 0);
  }
  for (const Condition& operand : condition.operands) {
    appendNetTests(rules, operand, net, signature);
  }
}

/// The sizes that every rule which may apply allows. The board's minimum holds unless a rule that
/// surely applies gives its own.
SizeRange sizeUnderRules(const Rules& rules, ConstraintKind kind, const Item& item, SizeRange usual) {
  SizeRange range{0, usual.preferred, usual.max};
  bool ownMinimum = false;
  forEachDeciding(rules, kind, {&item, nullptr, item.layers},
                  [&](const Constraint& constraint, int, Truth truth) {
                    range.min = std::max(range.min, constraint.min.value_or(0));
                    range.max = std::min(range.max, constraint.max.value_or(range.max));
                    if (truth == Truth::yes) {
                      range.preferred = constraint.preferred.value_or(range.preferred);
                      ownMinimum = constraint.min.has_value();
                    }
                  });
  range.min = ownMinimum ? range.min : std::max(range.min, usual.min);
  range.preferred = std::max(std::min(range.preferred, range.max), range.min);
  return range;
}

ConstraintKind disallowKindFor(const Item& item) {
  if (item.kind != ItemKind::via) {
    return item.kind == ItemKind::zone ? ConstraintKind::disallowZone : ConstraintKind::disallowTrack;
  }
  if (item.viaKind == ViaKind::through) {
    return ConstraintKind::disallowThroughVia;
  }
  return item.viaKind == ViaKind::micro ? ConstraintKind::disallowMicroVia : ConstraintKind::disallowBlindVia;
}

}  // namespace

Rules::Rules(const Board& board, const Caution& caution)
    : board_(&board),
      caution_(caution),
      maxClearance_(largestClearance(board, caution)),
      pairOfNet_(board.nets.size(), none) {
  for (int pair = 0; pair < std::ssize(board.pairs); ++pair) {
    pairOfNet_[board.pairs[pair].positive] = pair;
    pairOfNet_[board.pairs[pair].negative] = pair;
  }
  std::map<std::vector<Coord>, int> numbers;
  for (int net = 0; net < board.netCount(); ++net) {
    std::vector<Coord> signature{board.nets[net].netClass, board.nets[net].width};
    for (const CustomRule& rule : board.customRules) {
      appendNetTests(*this, rule.condition, net, signature);
    }
    ruleClassOfNet_.push_back(numbers.emplace(signature, static_cast<int>(numbers.size())).first->second);
  }
}

SizeRange Rules::trackWidth(int net, int layer) const {
  return trackWidth(trackAnywhere(net, layerBit(layer)));
}

SizeRange Rules::trackWidth(const Item& track) const {
  SizeRange range = sizeUnderRules(*this, ConstraintKind::trackWidth, track,
                                   {board_->limits.trackWidth, board_->classOf(track.net).width});
  if (track.net != none && board_->nets[track.net].width > 0) {
    range.preferred = std::max(std::min(board_->nets[track.net].width, range.max), range.min);
  }
  return range;
}

LayerMask Rules::trackLayers(int net) const {
  LayerMask allowed = 0;
  for (int layer = 0; layer < board_->layerCount(); ++layer) {
    if (board_->layers[layer].routable && !disallows(trackAnywhere(net, layerBit(layer)))) {
      allowed |= layerBit(layer);
    }
  }
  return allowed & board_->classOf(net).layers;
}

SizeRange Rules::viaDiameter(const Item& via) const {
  const BoardLimits& limits = board_->limits;
  return sizeUnderRules(*this, ConstraintKind::viaDiameter, via,
                        {via.viaKind == ViaKind::micro ? limits.microViaDiameter : limits.viaDiameter});
}

SizeRange Rules::viaDrill(const Item& via) const {
  const BoardLimits& limits = board_->limits;
  return sizeUnderRules(*this, ConstraintKind::holeSize, via,
                        {via.viaKind == ViaKind::micro ? limits.microViaDrill : limits.viaDrill});
}

Coord Rules::annularWidth(const Item& via) const {
  return sizeUnderRules(*this, ConstraintKind::annularWidth, via, {board_->limits.annularWidth}).min;
}

std::vector<ViaType> Rules::viaTypes(int net) const {
  std::vector<ViaType> types;
  for (ViaType type : board_->classOf(net).vias) {
    const Item via = viaAnywhere(net, type);
    if (type.top >= type.bottom || disallows(via)) {
      continue;
    }
    if (type.padstack == none) {  // a named padstack has one size only
      type.drill =
          sizeUnderRules(*this, ConstraintKind::holeSize, via, {viaDrill(via).min, type.drill}).preferred;
      const SizeRange diameter =
          sizeUnderRules(*this, ConstraintKind::viaDiameter, via, {viaDiameter(via).min, type.diameter});
      type.diameter = std::max(diameter.preferred, type.drill + 2 * annularWidth(via));
    }
    types.push_back(type);
  }
  return types;
}

ViaType Rules::smallestVia(int net, ViaType type, Coord drillFloor, Coord ringFloor) const {
  if (type.padstack == none) {
    const Item via = viaAnywhere(net, type);
    type.drill = std::min(type.drill, std::max(viaDrill(via).min, drillFloor));
    const Coord ring = std::max(annularWidth(via), ringFloor);
    type.diameter = std::min(type.diameter, std::max(viaDiameter(via).min, type.drill + 2 * ring));
  }
  return type;
}

bool Rules::disallows(const Item& item, int assumedArea) const {
  if (item.isHole()) {
    return false;
  }
  if (item.kind == ItemKind::via && ((item.viaKind == ViaKind::blindOrBuried && !board_->limits.blindVias) ||
                                     (item.viaKind == ViaKind::micro && !board_->limits.microVias))) {
    return true;
  }
  bool forbidden = false;
  forEachDeciding(*this, disallowKindFor(item), {&item, nullptr, item.layers, assumedArea},
                  [&](const Constraint&, int, Truth truth) { forbidden = truth == Truth::yes; });
  return forbidden;
}

Coord Rules::pairWidth(const Pair& pair, int layer) const {
  const NetClass& netClass = board_->classOf(pair.positive);
  if (netClass.pairWidth == 0 || board_->nets[pair.positive].width > 0) {
    return trackWidth(pair.positive, layer).preferred;
  }
  return sizeUnderRules(*this, ConstraintKind::trackWidth, trackAnywhere(pair.positive, layerBit(layer)),
                        {board_->limits.trackWidth, netClass.pairWidth})
      .preferred;
}

SizeRange Rules::pairGap(const Pair& pair, int layer) const {
  const Coord least = trackClearance(pair.positive, pair.negative, layer);
  SizeRange range =
      sizeUnderRules(*this, ConstraintKind::pairGap, trackAnywhere(pair.positive, layerBit(layer)),
                     {board_->limits.clearance, board_->classOf(pair.positive).pairGap});
  range.preferred = std::max(range.preferred, least);
  if (range.max == geo::maxCoord) {
    range.max = range.preferred + std::max(pairGapSlack, range.preferred / 10);
  }
  return range;
}

Rules::Match Rules::netConstraint(ConstraintKind kind, int net) const {
  const Item track = trackAnywhere(net, board_->allLayers());
  Match match;
  forEachDeciding(*this, kind, {&track}, [&](const Constraint& constraint, int rule, Truth truth) {
    if (truth == Truth::yes) {
      match = {rule, &constraint};
    }
  });
  return match;
}

}  // namespace tollway::pcb
