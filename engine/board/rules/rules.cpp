#include "engine/board/rules/rules.hpp"

#include <map>

#include "engine/board/rules/conditions.hpp"

namespace tollway::pcb {
namespace {

/// Where no rule gives a range, a pair counts as coupled up to a tenth beyond its gap, or this.
constexpr Coord pairGapSlack = 10 * geo::micrometre;

Coord largestClearance(const Board& board, const ExtraMargins& margins) {
  const BoardLimits& limits = board.limits;
  Coord most = std::max({limits.clearance, limits.edgeClearance, limits.holeClearance, limits.holeToHole,
                         limits.maskToCopper, margins.edgeClearance, margins.holeClearance});
  for (const NetClass& netClass : board.classes) {
    most = std::max(most, netClass.clearance);
    for (const TypedClearance& typed : netClass.typedClearances) most = std::max(most, typed.clearance);
  }
  for (const ClassClearance& entry : board.classClearances) most = std::max(most, entry.clearance);
  for (const Pad& pad : board.pads) most = std::max(most, pad.clearance.value_or(0));
  for (const KeepOut& area : board.keepOuts) most = std::max(most, area.clearance);
  for (const CustomRule& rule : board.customRules) {
    for (const Constraint& constraint : rule.constraints)
      if (constraint.kind <= ConstraintKind::edgeClearance) most = std::max(most, constraint.min.value_or(0));
  }
  return most;
}

Item viaAnywhere(BoardNetId net, const ViaType& type) {
  return {ItemKind::via, none, net, type.layers(), {}, type.kind};
}

/// Appends the outcome of each test that tells one net from another.
void appendNetTests(const Rules& rules, const Condition& condition, BoardNetId net,
                    std::vector<Coord>& signature) {
  if (condition.test == Condition::Test::netName || condition.test == Condition::Test::inPair) {
    const Item track = trackAnywhere(net, everyLayer);
    signature.push_back(evaluate(rules, condition, {&track, &track}) == Truth::yes ? 1 : 0);
  }
  for (const Condition& operand : condition.operands) appendNetTests(rules, operand, net, signature);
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
  if (item.kind != ItemKind::via)
    return item.kind == ItemKind::zone ? ConstraintKind::disallowZone : ConstraintKind::disallowTrack;
  if (item.viaKind == ViaKind::through) return ConstraintKind::disallowThroughVia;
  return item.viaKind == ViaKind::micro ? ConstraintKind::disallowMicroVia : ConstraintKind::disallowBlindVia;
}

/// Two items on a layer. `mover` is the track, via or zone, if either is one.
struct ItemPair {
  const Rules& rules;
  const Board& board;
  const Item& mover;
  const Item& other;
  LayerId layer;

  bool sameNet() const { return mover.net != noNet && mover.net == other.net; }

  /// The custom rules' minimum, or `usual` where none decides.
  Coord custom(ConstraintKind kind, Coord usual) const {
    if (board.customRules.empty()) return usual;
    Coord gap = 0;
    const bool decided = forEachDeciding(rules, kind, {&mover, &other, layerBit(layer)},
                                         [&](const Constraint& constraint, int, Truth) {
                                           gap = std::max(gap, constraint.min.value_or(usual));
                                         });
    return decided ? gap : std::max(gap, usual);
  }

  /// The larger of the pads' own clearances, or 0.
  Coord local() const {
    Coord gap = 0;
    for (const Item* item : {&mover, &other})
      if (const Pad* pad = padOf(board, *item)) gap = std::max(gap, pad->clearance.value_or(0));
    return gap;
  }

  Coord typed(BoardNetId net, Coord usual) const {
    for (const TypedClearance& entry : board.classOf(net).typedClearances)
      if (entry.sameNet == sameNet() &&
          std::minmax(entry.first, entry.second) == std::minmax(mover.kind, other.kind))
        usual = entry.clearance;
    return usual;
  }

  Coord ofClass(BoardNetId net) const { return typed(net, board.classOf(net).clearance); }
};

Coord classGap(const ItemPair& e) {
  const Board& board = e.board;
  if (e.other.kind == ItemKind::art && board.art[e.other.index].text) return e.ofClass(e.mover.net);
  Coord gap = std::max(e.ofClass(e.mover.net), e.ofClass(e.other.net));
  if (e.mover.net == noNet || e.other.net == noNet) return gap;
  for (const ClassClearance& entry : board.classClearances)
    if (std::minmax(entry.first, entry.second) ==
        std::minmax(board.nets[e.mover.net].netClass, board.nets[e.other.net].netClass))
      gap = entry.clearance;
  const int pair = e.rules.pairOf(e.mover.net);
  const Coord pairGap = board.classOf(e.mover.net).pairGap;
  if (pair != none && pair == e.rules.pairOf(e.other.net) && pairGap > 0) gap = std::min(gap, pairGap);
  return gap;
}

Coord gapWithinNet(const ItemPair& e) {
  const bool viaInPad = e.mover.kind == ItemKind::via && e.other.kind == ItemKind::surfacePad &&
                        e.rules.margins().avoidViasInPads && !e.board.pads[e.other.index].viaAllowed;
  return e.typed(e.mover.net, viaInPad ? 0 : unconstrained);
}

bool tiesNet(const Board& board, const Item& item, BoardNetId net) {
  return std::ranges::count(tiedNetsOf(board, item), net) > 0;
}

Coord copperGap(const ItemPair& e) {
  if (e.sameNet()) return gapWithinNet(e);
  if (tiesNet(e.board, e.other, e.mover.net)) return unconstrained;
  if (e.local() > 0) return std::max(e.local(), e.board.limits.clearance);
  Coord gap = classGap(e);
  for (const Item* item : {&e.mover, &e.other})
    if (item->kind == ItemKind::zone) gap = std::max(gap, e.board.zones[item->index].clearance);
  return std::max(e.custom(ConstraintKind::clearance, gap), e.board.limits.clearance);
}

Coord holeGap(const ItemPair& e) {
  const BoardLimits& limits = e.board.limits;
  if (e.mover.isHole() && e.other.isHole()) return e.custom(ConstraintKind::holeToHole, limits.holeToHole);
  if (e.sameNet() || tiesNet(e.board, e.other, e.mover.net)) return unconstrained;
  Coord gap = e.local() > 0 ? std::max(e.local(), limits.holeClearance)
                            : e.custom(ConstraintKind::holeClearance, limits.holeClearance);
  if (e.other.kind == ItemKind::padHole && !e.board.pads[e.other.index].plated) {
    if (e.other.shape.core.size() > 1)  // a slot is milled, like the edge
      gap = std::max(gap, e.custom(ConstraintKind::edgeClearance, limits.edgeClearance));
    if (e.mover.isWiring()) gap = std::max(gap, e.rules.margins().holeClearance);
  }
  return gap;
}

Coord edgeGap(const ItemPair& e) {
  const Coord gap =
      e.custom(ConstraintKind::edgeClearance, e.typed(e.mover.net, e.board.limits.edgeClearance));
  return e.mover.isWiring() ? std::max(gap, e.rules.margins().edgeClearance) : gap;
}

Coord keepOutGap(const ItemPair& e) {
  const KeepOut& area = e.board.keepOuts[e.other.index];
  const ItemKind kind = e.mover.kind;
  if ((kind == ItemKind::track && area.noTracks) || (kind == ItemKind::via && area.noVias) ||
      (kind == ItemKind::zone && area.noPours))
    return std::max(area.clearance, area.classClearance ? e.ofClass(e.mover.net) : 0);
  // To an item with no place yet, an area where a custom rule disallows it is a keep-out.
  const bool forbidden =
      e.mover.shape.core.empty() && !area.name.empty() && e.rules.disallows(e.mover, e.other.index);
  return forbidden ? 0 : unconstrained;
}

Coord maskGap(const ItemPair& e) {
  return e.rules.margins().avoidMask && e.mover.isWiring() && !e.sameNet() ? e.board.limits.maskToCopper
                                                                           : unconstrained;
}

int mobility(const Item& item) {
  if (item.kind == ItemKind::zone) return 3;
  if (item.isWiring()) return 2;
  return item.isCopper() || item.isHole() ? 1 : 0;
}

Coord beyond(Coord gap, Coord width) { return gap == unconstrained ? unconstrained : gap + (width + 1) / 2; }

}  // namespace

Rules::Rules(const Board& board, const ExtraMargins& margins)
    : board_(&board),
      margins_(margins),
      maxClearance_(largestClearance(board, margins)),
      pairOfNet_(board.nets.size(), none) {
  for (int pair = 0; pair < std::ssize(board.pairs); ++pair) {
    pairOfNet_[board.pairs[pair].positive] = pair;
    pairOfNet_[board.pairs[pair].negative] = pair;
  }
  std::map<std::vector<Coord>, int> numbers;
  for (const BoardNetId net : board.netIds()) {
    std::vector<Coord> signature{board.nets[net].netClass, board.nets[net].width};
    for (const CustomRule& rule : board.customRules) appendNetTests(*this, rule.condition, net, signature);
    ruleClassOfNet_.push_back(numbers.emplace(signature, static_cast<int>(numbers.size())).first->second);
  }
}

SizeRange Rules::trackWidth(BoardNetId net, LayerId layer) const {
  return trackWidth(trackAnywhere(net, layerBit(layer)));
}

SizeRange Rules::trackWidth(const Item& track) const {
  SizeRange range = sizeUnderRules(*this, ConstraintKind::trackWidth, track,
                                   {board_->limits.trackWidth, board_->classOf(track.net).width});
  if (track.net != noNet && board_->nets[track.net].width > 0)
    range.preferred = std::max(std::min(board_->nets[track.net].width, range.max), range.min);
  return range;
}

LayerMask Rules::trackLayers(BoardNetId net) const {
  LayerMask allowed = 0;
  for (LayerId layer = 0; layer < board_->layerCount(); ++layer)
    if (board_->layers[layer].routable && !disallows(trackAnywhere(net, layerBit(layer))))
      allowed |= layerBit(layer);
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

std::vector<ViaType> Rules::viaTypes(BoardNetId net) const {
  std::vector<ViaType> types;
  for (ViaType type : board_->classOf(net).vias) {
    const Item via = viaAnywhere(net, type);
    if (type.top >= type.bottom || disallows(via)) continue;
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

ViaType Rules::smallestVia(BoardNetId net, ViaType type, const FabLimits& fab) const {
  if (type.padstack == none) {
    const Item via = viaAnywhere(net, type);
    type.drill = std::min(type.drill, std::max(viaDrill(via).min, fab.minDrill));
    const Coord ring = std::max(annularWidth(via), fab.minRing);
    type.diameter = std::min(type.diameter, std::max(viaDiameter(via).min, type.drill + 2 * ring));
  }
  return type;
}

bool Rules::disallows(const Item& item, int assumedArea) const {
  if (item.isHole()) return false;
  if (item.kind == ItemKind::via && ((item.viaKind == ViaKind::blindOrBuried && !board_->limits.blindVias) ||
                                     (item.viaKind == ViaKind::micro && !board_->limits.microVias)))
    return true;
  bool forbidden = false;
  forEachDeciding(*this, disallowKindFor(item), {&item, nullptr, item.layers, assumedArea},
                  [&](const Constraint&, int, Truth truth) { forbidden = truth == Truth::yes; });
  return forbidden;
}

Coord Rules::pairWidth(const Pair& pair, LayerId layer) const {
  const NetClass& netClass = board_->classOf(pair.positive);
  if (netClass.pairWidth == 0 || board_->nets[pair.positive].width > 0)
    return trackWidth(pair.positive, layer).preferred;
  return sizeUnderRules(*this, ConstraintKind::trackWidth, trackAnywhere(pair.positive, layerBit(layer)),
                        {board_->limits.trackWidth, netClass.pairWidth})
      .preferred;
}

SizeRange Rules::pairGap(const Pair& pair, LayerId layer) const {
  const Coord least = trackClearance(pair.positive, pair.negative, layer);
  SizeRange range =
      sizeUnderRules(*this, ConstraintKind::pairGap, trackAnywhere(pair.positive, layerBit(layer)),
                     {board_->limits.clearance, board_->classOf(pair.positive).pairGap});
  range.preferred = std::max(range.preferred, least);
  if (range.max == geo::maxCoord) range.max = range.preferred + std::max(pairGapSlack, range.preferred / 10);
  return range;
}

Rules::Match Rules::netConstraint(ConstraintKind kind, BoardNetId net) const {
  const Item track = trackAnywhere(net, board_->allLayers());
  Match match;
  forEachDeciding(*this, kind, {&track}, [&](const Constraint& constraint, int rule, Truth truth) {
    if (truth == Truth::yes) match = {rule, &constraint};
  });
  return match;
}

Coord Rules::clearance(const Item& a, const Item& b, LayerId layer) const {
  const bool swap = mobility(b) > mobility(a);
  const ItemPair e{*this, *board_, swap ? b : a, swap ? a : b, layer};
  if (mobility(e.other) == 0) {
    if (!e.mover.isCopper()) return unconstrained;
    if (e.other.kind == ItemKind::edge) return edgeGap(e);
    return e.other.kind == ItemKind::keepOut ? keepOutGap(e) : maskGap(e);
  }
  return a.isHole() || b.isHole() ? holeGap(e) : copperGap(e);
}

Coord Rules::clearance(const Item& a, const Item& b) const {
  Coord gap = unconstrained;
  for (LayerMask shared = a.layers & b.layers; shared != 0; shared &= shared - 1) {
    gap = std::max(gap, clearance(a, b, firstLayer(shared)));
    if (board_->customRules.empty())  // nothing else differs by layer
      break;
  }
  return gap;
}

Coord Rules::trackClearance(BoardNetId net, BoardNetId otherNet, LayerId layer) const {
  const Item track = trackAnywhere(net, layerBit(layer));
  const Item other = trackAnywhere(otherNet, layerBit(layer));
  if (net == otherNet) {  // asked of a class, by one of its nets
    return std::max(ItemPair{*this, *board_, track, other, layer}.custom(ConstraintKind::clearance,
                                                                         board_->classOf(net).clearance),
                    board_->limits.clearance);
  }
  return clearance(track, other, layer);
}

Coord Rules::trackKeepAway(BoardNetId net, Coord width, LayerId layer, const Item& obstacle) const {
  return beyond(clearance(trackAnywhere(net, layerBit(layer)), obstacle), width);
}

Coord Rules::viaKeepAway(BoardNetId net, const ViaType& type, const Item& obstacle) const {
  Item probe = viaAnywhere(net, type);
  const Coord forCopper = beyond(clearance(probe, obstacle), type.diameter);
  probe.kind = ItemKind::viaHole;
  return type.drill == 0 ? forCopper : std::max(forCopper, beyond(clearance(probe, obstacle), type.drill));
}

Coord Rules::viaPitch(BoardNetId net, const ViaType& type, BoardNetId otherNet,
                      const ViaType& otherType) const {
  Item other = viaAnywhere(otherNet, otherType);
  const Coord fromCopper = beyond(viaKeepAway(net, type, other), otherType.diameter);
  other.kind = ItemKind::viaHole;
  return std::max({Coord{0}, fromCopper,
                   otherType.drill == 0 ? 0 : beyond(viaKeepAway(net, type, other), otherType.drill)});
}

}  // namespace tollway::pcb
