#include "engine/board/rules/rules.hpp"

#include <map>

#include "engine/board/rules/exemptions.hpp"
#include "engine/board/rules/rule_book.hpp"
#include "engine/board/rules/solder_mask.hpp"

namespace tollway::pcb {
namespace {

/// Whatever a rule says, the router leaves this much between two nets.
constexpr Coord leastGapBetweenNets = geo::micrometre;

const PropertyValue* propertyOfEdge(const Board& board, int edge, std::string_view name) {
  const BoardTraits& traits = board.traits;
  if (edge >= std::ssize(traits.ofEdge) || traits.ofEdge[edge] == none) return nullptr;
  const auto& properties = traits.items[traits.ofEdge[edge]].properties;
  const auto found = properties.find(name);
  return found == properties.end() ? nullptr : &found->second;
}

/// How far the line that draws an edge reaches beyond the edge's shape.
Coord inkOfEdge(const Board& board, int edge) {
  const auto* width = std::get_if<double>(propertyOfEdge(board, edge, "line_width"));
  return width == nullptr ? 0 : std::max<Coord>(0, geo::nearest(*width / 2) - board.edges[edge].radius);
}

Coord largestClearance(const Board& board, const ExtraMargins& margins) {
  const BoardLimits& limits = board.limits;
  Coord most = std::max({limits.clearance, limits.edgeClearance, limits.holeClearance, limits.holeToHole,
                         margins.avoidMask ? maxMaskClearance(board) : 0, margins.edgeClearance,
                         margins.holeClearance});
  for (const NetClass& netClass : board.classes) {
    most = std::max(most, netClass.clearance);
    for (const TypedClearance& typed : netClass.typedClearances) most = std::max(most, typed.clearance);
  }
  for (const ClassClearance& entry : board.classClearances) most = std::max(most, entry.clearance);
  for (const Pad& pad : board.pads) most = std::max(most, pad.clearance.value_or(0));
  for (const KeepOut& area : board.keepOuts) most = std::max(most, area.clearance);
  Coord ink = 0;
  for (int edge = 0; edge < std::ssize(board.traits.ofEdge); ++edge)
    ink = std::max(ink, inkOfEdge(board, edge));
  for (const Track& track : board.wiring.tracks) ink = std::max(ink, track.maskMargin.value_or(0));
  for (const CustomRule& rule : board.customRules) {
    for (const Constraint& constraint : rule.constraints) {
      if (constraint.kind >
          (margins.creepage ? ConstraintKind::creepage : ConstraintKind::physicalHoleClearance))
        continue;
      most = std::max(
          most, constraint.min.value_or(0) + (constraint.kind > ConstraintKind::edgeClearance ? ink : 0));
    }
  }
  return most;
}

/// Two items on a layer. `mover` is the track, via or zone, if either is one.
struct ItemPair {
  const Rules& rules;
  const Board& board;
  const Item& mover;
  const Item& other;
  LayerId layer;
  bool strangers = false;        ///< one net stands for two that are alike
  Severity* severity = nullptr;  ///< receives that of the custom rule that decides, if one does

  bool sameNet() const { return mover.net != noNet && mover.net == other.net && !strangers; }

  MergedConstraint ruled(ConstraintKind kind, const Marking* marking = nullptr) const {
    const MergedConstraint merged = rules.book()->merged(
        kind,
        {.first = &mover, .second = &other, .layer = layer, .strangers = strangers, .marking = marking});
    if (severity != nullptr) *severity = merged.severity;
    return merged;
  }

  /// A rule that is ignored can let wiring come closer, and never keeps it further off. A pour obeys it
  /// still.
  Coord gapUnder(const MergedConstraint& merged, Coord usual) const {
    const Coord gap = std::max<Coord>(0, merged.minOr(usual));
    return merged.ignored() && mover.kind != ItemKind::zone ? std::min(gap, usual) : gap;
  }

  /// The custom rules' minimum, or `usual` where none decides.
  Coord custom(ConstraintKind kind, Coord usual) const {
    return rules.has(kind) ? gapUnder(ruled(kind), usual) : usual;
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
  if (e.other.kind == ItemKind::art && board.art[e.other.index].text && !board.art[e.other.index].textBox)
    return e.ofClass(e.mover.net);
  Coord gap = std::max(e.ofClass(e.mover.net), e.ofClass(e.other.net));
  if (e.mover.net == noNet || e.other.net == noNet) return gap;
  for (const ClassClearance& entry : board.classClearances)
    if (std::minmax(entry.first, entry.second) ==
        std::minmax(board.nets[e.mover.net].netClass, board.nets[e.other.net].netClass))
      gap = entry.clearance;
  const int pair = e.rules.pairOf(e.mover.net);
  if (pair == none || pair != e.rules.pairOf(e.other.net) || e.strangers) return gap;
  Coord pairGap = 0;  // a gap that is less than its class's clearance replaces the clearance
  for (const BoardNetId net : {e.mover.net, e.other.net})
    if (board.classOf(net).pairGap < e.ofClass(net)) pairGap = std::max(pairGap, board.classOf(net).pairGap);
  return pairGap > 0 ? std::min(gap, pairGap) : gap;
}

Coord gapWithinNet(const ItemPair& e) {
  const bool viaInPad = e.mover.kind == ItemKind::via && e.other.kind == ItemKind::surfacePad &&
                        e.rules.margins().avoidViasInPads && !e.board.pads[e.other.index].viaAllowed;
  if (!viaInPad) return e.typed(e.mover.net, unconstrained);
  // Between the balls of a BGA there may be no more than the clearance.
  const Coord berth = std::min(viaPadBerth, e.board.classOf(e.mover.net).clearance);
  return e.typed(e.mover.net, e.rules.margins().workmanship ? berth : 0);
}

Coord copperGap(const ItemPair& e) {
  if (e.sameNet()) return gapWithinNet(e);
  if (e.local() > 0) return std::max(e.local(), e.board.limits.clearance);
  const Coord ofClasses = classGap(e);
  Coord gap = std::max(ofClasses, e.board.limits.clearance);
  for (const Item* item : {&e.mover, &e.other})
    if (item->kind == ItemKind::zone) gap = std::max(gap, e.board.zones[item->index].clearance);
  if (!e.rules.has(ConstraintKind::clearance)) return gap;
  // A rule that applies sets aside the zone's clearance and the board's minimum, even if it gives no minimum.
  const MergedConstraint merged = e.ruled(ConstraintKind::clearance);
  const Coord ruled = e.gapUnder(merged, merged.sure ? ofClasses : gap);
  return ruled > 0 || e.mover.kind == ItemKind::zone
             ? ruled
             : std::max(leastGapBetweenNets, e.board.limits.clearance);
}

Coord holeGap(const ItemPair& e) {
  const BoardLimits& limits = e.board.limits;
  if (e.mover.isHole() && e.other.isHole()) return e.custom(ConstraintKind::holeToHole, limits.holeToHole);
  if (e.sameNet()) return unconstrained;
  Coord gap = e.local() > 0 ? std::max(e.local(), limits.holeClearance)
                            : e.custom(ConstraintKind::holeClearance, limits.holeClearance);
  if (e.other.kind == ItemKind::padHole && !e.board.pads[e.other.index].plated && e.mover.isWiring())
    gap = std::max(gap, e.rules.margins().holeClearance);
  return gap;
}

/// A bare slot is milled, like the edge. KiCad fills zones as if it were not.
Coord slotGap(const ItemPair& e) {
  const bool slot = e.other.kind == ItemKind::padHole && e.other.shape.core.size() > 1 &&
                    !e.board.pads[e.other.index].plated;
  return slot && e.mover.isCopper() && e.mover.kind != ItemKind::zone
             ? e.custom(ConstraintKind::edgeClearance, e.board.limits.edgeClearance)
             : unconstrained;
}

Coord edgeGap(const ItemPair& e) {
  const Coord gap =
      e.custom(ConstraintKind::edgeClearance, e.typed(e.mover.net, e.board.limits.edgeClearance));
  return e.mover.isWiring() ? std::max(gap, e.rules.margins().edgeClearance) : gap;
}

Coord keepOutGap(const ItemPair& e) {
  const KeepOut& area = e.board.keepOuts[e.other.index];
  const ItemKind kind = e.mover.kind;
  if (area.soft) return e.mover.isWiring() && e.rules.margins().workmanship ? 0 : unconstrained;
  if ((kind == ItemKind::track && area.noTracks) || (kind == ItemKind::via && area.noVias) ||
      (kind == ItemKind::zone && area.noPours)) {
    if (e.mover.isWiring() &&
        e.rules.has(disallowKindFor(e.mover))) {  // a rule that is ignored waives the keep-out
      const MergedConstraint merged = e.rules.valueOf(disallowKindFor(e.mover), e.mover, nullptr, noLayer);
      if (merged.sure && merged.ignored()) return unconstrained;
    }
    return std::max(area.clearance, area.classClearance ? e.ofClass(e.mover.net) : 0);
  }
  // To wiring that may be anywhere, an area where a custom rule disallows it is a keep-out.
  if (e.rules.book() == nullptr || !e.mover.isWiring() || !e.mover.shape.core.empty() || e.mover.areas)
    return unconstrained;
  const std::uint64_t areas = e.rules.book()->areasOfKeepOut(e.other.index);
  return areas != 0 && e.rules.disallows(e.mover, areas) ? 0 : unconstrained;
}

int mobility(const Item& item) {
  if (item.kind == ItemKind::zone) return 3;
  if (item.isWiring()) return 2;
  return item.isCopper() || item.isHole() ? 1 : 0;
}

ItemPair pairOfItems(const Rules& rules, const Item& a, const Item& b, LayerId layer) {
  const bool swap = mobility(b) > mobility(a);
  return {rules, rules.board(), swap ? b : a, swap ? a : b, layer};
}

Coord electricalGap(const ItemPair& e) {
  if (isExempt(e.board, e.mover, e.other)) return unconstrained;
  if (mobility(e.other) == 0) {
    if (!e.mover.isCopper() || e.other.kind == ItemKind::marking) return unconstrained;
    if (e.other.kind == ItemKind::edge) return edgeGap(e);
    return e.other.kind == ItemKind::keepOut ? keepOutGap(e) : unconstrained;
  }
  return e.mover.isHole() || e.other.isHole() ? holeGap(e) : copperGap(e);
}

/// Whether the item is the outline of a thing, as a hole is only where it has no copper around it.
bool isBody(const Board& board, const Item& item) {
  if (item.kind == ItemKind::padHole) return board.pads[item.index].copper.empty();
  if (item.kind != ItemKind::edge) return item.isCopper();
  const auto* layer = std::get_if<std::string>(propertyOfEdge(board, item.index, "layer"));
  return layer == nullptr || *layer != "Margin";
}

/// Beyond the copper layers, a via is its hole. A pour keeps out of courtyards.
Coord markingGap(const ItemPair& e, ConstraintKind kind) {
  const Marking& marking = e.board.traits.markings[e.other.index];
  if (e.mover.kind == ItemKind::zone && marking.courtyardOf != none &&
      kind == ConstraintKind::physicalClearance)
    return e.ruled(kind).min.value_or(unconstrained);
  if (e.mover.kind != ItemKind::viaHole || (marking.front && e.layer != 0)) return unconstrained;
  const MergedConstraint merged = e.ruled(kind, &marking);
  return merged.ignored() || merged.minOr(0) <= 0 ? unconstrained : merged.minOr(0);
}

Coord physicalGap(const ItemPair& e, ConstraintKind kind) {
  if (!e.rules.has(kind)) return unconstrained;
  if (e.other.kind == ItemKind::marking) return markingGap(e, kind);
  const bool moverIsBody = isBody(e.board, e.mover);
  const bool otherIsBody = isBody(e.board, e.other);
  const bool concerned = kind == ConstraintKind::physicalClearance
                             ? moverIsBody && otherIsBody
                             : (e.mover.isHole() && otherIsBody) || (e.other.isHole() && moverIsBody);
  const Coord gap = concerned ? e.gapUnder(e.ruled(kind), 0) : 0;
  if (gap == 0) return unconstrained;
  // A hole passes through the solder mask, where it meets a bare track's wider opening.
  const Item& body = e.mover.isHole() ? e.other : e.mover;
  if (kind == ConstraintKind::physicalHoleClearance && body.maskMargin > 0) return gap + body.maskMargin;
  return e.other.kind == ItemKind::edge && e.mover.isWiring() ? gap + inkOfEdge(e.board, e.other.index) : gap;
}

/// KiCad asks about creepage with two tracks that have only a net and a layer, and lie at the origin.
MergedConstraint creepageBetween(const Rules& rules, BoardNetId net, BoardNetId otherNet, LayerId layer,
                                 bool strangers) {
  constexpr Coord width = 200 * geo::micrometre;
  const Item first = trackAnywhere(net, layerBit(layer), 0, width);
  const Item second = trackAnywhere(otherNet, layerBit(layer), 0, width);
  return rules.book()->merged(ConstraintKind::creepage, {&first, &second, layer, strangers});
}

/// The straight line between two items is never longer than the path over the surface.
Coord creepageGap(const ItemPair& e) {
  if (!e.rules.margins().creepage || !e.rules.has(ConstraintKind::creepage)) return unconstrained;
  if (!e.mover.isWiring() || !e.mover.isCopper() || e.other.kind == ItemKind::edge ||
      !isBody(e.board, e.other))
    return unconstrained;
  if (isExempt(e.board, e.mover, e.other)) return unconstrained;
  if (e.mover.net == e.other.net && !e.strangers) return unconstrained;
  const MergedConstraint merged = creepageBetween(e.rules, e.mover.net, e.other.net, e.layer, e.strangers);
  return merged.ignored() || merged.minOr(0) <= 0 ? unconstrained : merged.minOr(0);
}

Coord wholeGap(const ItemPair& e) {
  const Coord gap = std::max(electricalGap(e), slotGap(e));
  if (e.rules.book() == nullptr) return gap;
  return std::max({gap, physicalGap(e, ConstraintKind::physicalClearance),
                   physicalGap(e, ConstraintKind::physicalHoleClearance), creepageGap(e)});
}

Coord beyond(Coord gap, Coord width) { return gap == unconstrained ? unconstrained : gap + (width + 1) / 2; }

/// For each net class, the first that differs from it only by name.
std::vector<Coord> firstClassesAlike(const Board& board) {
  const auto sizesOf = [](const NetClass& c) {
    return std::tie(c.clearance, c.typedClearances, c.width, c.vias, c.layers, c.pairWidth, c.pairGap,
                    c.microViaDiameter);
  };
  std::vector<Coord> firsts;
  for (const NetClass& own : board.classes) {
    const auto isAlike = [&](const NetClass& other) {
      return board.classClearances.empty() ? sizesOf(other) == sizesOf(own) : &other == &own;
    };
    firsts.push_back(std::ranges::find_if(board.classes, isAlike) - board.classes.begin());
  }
  return firsts;
}

}  // namespace

Rules::Rules(const Board& board, const ExtraMargins& margins, geo::StripMemo* fillMemo)
    : board_(&board),
      margins_(margins),
      fillMemo_(fillMemo),
      maxClearance_(largestClearance(board, margins)),
      pairOfNet_(board.nets.size(), none) {
  for (int pair = 0; pair < std::ssize(board.pairs); ++pair) {
    pairOfNet_[board.pairs[pair].positive] = pair;
    pairOfNet_[board.pairs[pair].negative] = pair;
  }
  if (!board.customRules.empty()) book_ = std::make_shared<const RuleBook>(board);
  for (const CustomRule& rule : board.customRules)
    for (const Constraint& constraint : rule.constraints)
      kinds_ |= std::uint64_t{1} << static_cast<int>(constraint.kind);
  const std::vector<Coord> alike = firstClassesAlike(board);
  std::map<std::vector<Coord>, int> numbers;
  for (const BoardNetId net : board.netIds()) {
    std::vector<Coord> signature{alike[board.nets[net].netClass], board.nets[net].width};
    if (book_) append(signature, book_->signatureOf(net));
    ruleClassOfNet_.push_back(numbers.emplace(signature, static_cast<int>(numbers.size())).first->second);
  }
}

MergedConstraint Rules::valueOf(ConstraintKind kind, const Item& a, const Item* b, LayerId layer) const {
  if (!has(kind)) return {};
  const MergedConstraint merged = book_->merged(kind, {&a, b, layer});
  const bool thermal = kind >= ConstraintKind::zoneConnection && kind <= ConstraintKind::spokeWidth;
  if (merged.rule != none || !thermal) return merged;
  return book_->merged(kind, {.first = &a, .second = b, .layer = layer, .partForPad = true});
}

const std::vector<RuleArea>& Rules::areas() const {
  static const std::vector<RuleArea> noAreas;
  return book_ ? book_->areas() : noAreas;
}

Rules::Match Rules::netConstraint(ConstraintKind kind, BoardNetId net) const {
  const MergedConstraint merged = valueOf(kind, trackAnywhere(net, board_->allLayers()), nullptr, noLayer);
  if (!merged.sure || merged.ignored()) return {};
  const std::vector<Constraint>& constraints = board_->customRules[merged.rule].constraints;
  return {merged.rule, &*std::ranges::find(constraints, kind, &Constraint::kind)};
}

Coord Rules::clearance(const Item& a, const Item& b, LayerId layer) const {
  return std::max(wholeGap(pairOfItems(*this, a, b, layer)),
                  margins_.avoidMask ? maskClearance(*this, a, b, layerBit(layer)) : unconstrained);
}

Coord Rules::clearance(const Item& a, const Item& b) const {
  Coord gap = margins_.avoidMask ? maskClearance(*this, a, b, a.layers & b.layers) : unconstrained;
  for (LayerMask shared = a.layers & b.layers; shared != 0; shared &= shared - 1) {
    gap = std::max(gap, wholeGap(pairOfItems(*this, a, b, firstLayer(shared))));
    if (!book_) break;  // nothing else differs by layer
  }
  return gap;
}

std::array<GapDemand, 4> Rules::demands(const Item& a, const Item& b, LayerId layer) const {
  ItemPair e = pairOfItems(*this, a, b, layer);
  std::array<GapDemand, 4> all{{{},
                                {.kind = ConstraintKind::edgeClearance},
                                {.kind = ConstraintKind::physicalClearance},
                                {.kind = ConstraintKind::physicalHoleClearance}}};
  for (GapDemand& demand : all) {
    e.severity = &demand.severity;
    if (demand.kind == ConstraintKind::clearance)
      demand.gap = electricalGap(e);
    else
      demand.gap = demand.kind == ConstraintKind::edgeClearance ? slotGap(e) : physicalGap(e, demand.kind);
  }
  if (e.other.kind == ItemKind::edge)
    all[0].kind = ConstraintKind::edgeClearance;
  else if (a.isHole() || b.isHole())
    all[0].kind = a.isHole() && b.isHole() ? ConstraintKind::holeToHole : ConstraintKind::holeClearance;
  return all;
}

MergedConstraint Rules::creepage(BoardNetId net, BoardNetId otherNet, LayerId layer) const {
  if (!has(ConstraintKind::creepage) || net == otherNet) return {};
  return creepageBetween(*this, net, otherNet, layer, false);
}

Coord Rules::trackClearance(BoardNetId net, BoardNetId otherNet, LayerId layer, AreaMask areas,
                            AreaMask otherAreas) const {
  const Item track = trackAnywhere(net, layerBit(layer), areas);
  const Item other = trackAnywhere(otherNet, layerBit(layer), otherAreas);
  return wholeGap({*this, *board_, track, other, layer, net == otherNet});  // a class asks by one of its nets
}

Coord Rules::trackKeepAway(BoardNetId net, Coord width, LayerId layer, const Item& obstacle,
                           AreaMask areas) const {
  return beyond(clearance(trackAnywhere(net, layerBit(layer), areas, width), obstacle), width);
}

Coord Rules::viaKeepAway(BoardNetId net, const ViaType& type, const Item& obstacle, AreaMask areas) const {
  Item probe = viaAnywhere(net, type, areas);
  const Coord forCopper = beyond(clearance(probe, obstacle), type.diameter);
  probe.kind = ItemKind::viaHole;
  return type.drill == 0 ? forCopper : std::max(forCopper, beyond(clearance(probe, obstacle), type.drill));
}

Coord Rules::viaPitch(BoardNetId net, const ViaType& type, BoardNetId otherNet, const ViaType& otherType,
                      AreaMask areas, AreaMask otherAreas) const {
  Item other = viaAnywhere(otherNet, otherType, otherAreas);
  const Coord fromCopper = beyond(viaKeepAway(net, type, other, areas), otherType.diameter);
  other.kind = ItemKind::viaHole;
  return std::max({Coord{0}, fromCopper,
                   otherType.drill == 0 ? 0 : beyond(viaKeepAway(net, type, other, areas), otherType.drill)});
}

}  // namespace tollway::pcb
