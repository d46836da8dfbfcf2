// The part of Rules that answers how far apart two items must be.

#include <bit>

#include "engine/board/rules/conditions.hpp"
#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {
namespace {

/// Two items on a layer. `mover` is the track, via or zone, if either is one.
struct Encounter {
  const Rules& rules;
  const Board& board;
  const Item& mover;
  const Item& other;
  int layer;

  bool sameNet() const { return mover.net != none && mover.net == other.net; }

  /// The custom rules' minimum, or `usual` where none decides.
  Coord custom(ConstraintKind kind, Coord usual) const {
    if (board.customRules.empty()) {
      return usual;
    }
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
    for (const Item* item : {&mover, &other}) {
      if (item->isPad() || item->kind == ItemKind::padHole) {
        gap = std::max(gap, board.pads[item->index].clearance.value_or(0));
      }
    }
    return gap;
  }

  Coord typed(int net, Coord usual) const {
    for (const TypedClearance& entry : board.classOf(net).typedClearances) {
      if (entry.sameNet == sameNet() &&
          std::minmax(entry.first, entry.second) == std::minmax(mover.kind, other.kind)) {
        usual = entry.clearance;
      }
    }
    return usual;
  }

  Coord ofClass(int net) const { return typed(net, board.classOf(net).clearance); }
};

Coord classGap(const Encounter& e) {
  const Board& board = e.board;
  if (e.other.kind == ItemKind::art && board.art[e.other.index].text) {
    return e.ofClass(e.mover.net);
  }
  Coord gap = std::max(e.ofClass(e.mover.net), e.ofClass(e.other.net));
  if (e.mover.net == none || e.other.net == none) {
    return gap;
  }
  for (const ClassClearance& entry : board.classClearances) {
    if (std::minmax(entry.first, entry.second) ==
        std::minmax(board.nets[e.mover.net].netClass, board.nets[e.other.net].netClass)) {
      gap = entry.clearance;
    }
  }
  const int pair = e.rules.pairOf(e.mover.net);
  const Coord pairGap = board.classOf(e.mover.net).pairGap;
  if (pair != none && pair == e.rules.pairOf(e.other.net) && pairGap > 0) {
    gap = std::min(gap, pairGap);
  }
  return gap;
}

Coord gapWithinNet(const Encounter& e) {
  const bool viaInPad = e.mover.kind == ItemKind::via && e.other.kind == ItemKind::surfacePad &&
                        e.rules.caution().avoidViasInPads && !e.board.pads[e.other.index].viaAllowed;
  return e.typed(e.mover.net, viaInPad ? 0 : unconstrained);
}

bool tiesNet(const Board& board, const Item& item, int net) {
  if (item.kind != ItemKind::art || board.art[item.index].part == none) {
    return false;
  }
  return std::ranges::count(board.parts[board.art[item.index].part].tiedNets, net) > 0;
}

Coord copperGap(const Encounter& e) {
  if (e.sameNet()) {
    return gapWithinNet(e);
  }
  if (tiesNet(e.board, e.other, e.mover.net)) {
    return unconstrained;
  }
  if (e.local() > 0) {
    return std::max(e.local(), e.board.limits.clearance);
  }
  Coord gap = classGap(e);
  for (const Item* item : {&e.mover, &e.other}) {
    if (item->kind == ItemKind::zone) {
      gap = std::max(gap, e.board.zones[item->index].clearance);
    }
  }
  return std::max(e.custom(ConstraintKind::clearance, gap), e.board.limits.clearance);
}

Coord holeGap(const Encounter& e) {
  const BoardLimits& limits = e.board.limits;
  if (e.mover.isHole() && e.other.isHole()) {
    return e.custom(ConstraintKind::holeToHole, limits.holeToHole);
  }
  if (e.sameNet() || tiesNet(e.board, e.other, e.mover.net)) {
    return unconstrained;
  }
  Coord gap = e.local() > 0 ? std::max(e.local(), limits.holeClearance)
                            : e.custom(ConstraintKind::holeClearance, limits.holeClearance);
  if (e.other.kind == ItemKind::padHole && !e.board.pads[e.other.index].plated) {
    if (e.other.shape.core.size() > 1) {  // a slot is milled, like the edge
      gap = std::max(gap, e.custom(ConstraintKind::edgeClearance, limits.edgeClearance));
    }
    if (e.mover.isWiring()) {
      gap = std::max(gap, e.rules.caution().holeClearance);
    }
  }
  return gap;
}

Coord edgeGap(const Encounter& e) {
  const Coord gap =
      e.custom(ConstraintKind::edgeClearance, e.typed(e.mover.net, e.board.limits.edgeClearance));
  return e.mover.isWiring() ? std::max(gap, e.rules.caution().edgeClearance) : gap;
}

Coord keepOutGap(const Encounter& e) {
  const KeepOut& area = e.board.keepOuts[e.other.index];
  const ItemKind kind = e.mover.kind;
  if ((kind == ItemKind::track && area.noTracks) || (kind == ItemKind::via && area.noVias) ||
      (kind == ItemKind::zone && area.noPours)) {
    return std::max(area.clearance, area.classClearance ? e.ofClass(e.mover.net) : 0);
  }
  // To an item with no place yet, an area where a custom rule disallows it is a keep-out.
  const bool forbidden =
      e.mover.shape.core.empty() && !area.name.empty() && e.rules.disallows(e.mover, e.other.index);
  return forbidden ? 0 : unconstrained;
}

Coord maskGap(const Encounter& e) {
  return e.rules.caution().avoidMask && e.mover.isWiring() && !e.sameNet() ? e.board.limits.maskToCopper
                                                                           : unconstrained;
}

int mobility(const Item& item) {
  if (item.kind == ItemKind::zone) {
    return 3;
  }
  if (item.isWiring()) {
    return 2;
  }
  return item.isCopper() || item.isHole() ? 1 : 0;
}

Coord beyond(Coord gap, Coord width) { return gap == unconstrained ? unconstrained : gap + (width + 1) / 2; }

}  // namespace

Coord Rules::clearance(const Item& a, const Item& b, int layer) const {
  const bool swap = mobility(b) > mobility(a);
  const Encounter e{*this, *board_, swap ? b : a, swap ? a : b, layer};
  if (mobility(e.other) == 0) {
    if (!e.mover.isCopper()) {
      return unconstrained;
    }
    if (e.other.kind == ItemKind::edge) {
      return edgeGap(e);
    }
    return e.other.kind == ItemKind::keepOut ? keepOutGap(e) : maskGap(e);
  }
  return a.isHole() || b.isHole() ? holeGap(e) : copperGap(e);
}

Coord Rules::clearance(const Item& a, const Item& b) const {
  Coord gap = unconstrained;
  for (LayerMask shared = a.layers & b.layers; shared != 0; shared &= shared - 1) {
    gap = std::max(gap, clearance(a, b, std::countr_zero(shared)));
    if (board_->customRules.empty()) {  // nothing else differs by layer
      break;
    }
  }
  return gap;
}

Coord Rules::trackClearance(int net, int otherNet, int layer) const {
  const Item track{ItemKind::track, none, net, layerBit(layer), {}};
  const Item other{ItemKind::track, none, otherNet, layerBit(layer), {}};
  if (net == otherNet) {  // asked of a class, by one of its nets
    return std::max(Encounter{*this, *board_, track, other, layer}.custom(ConstraintKind::clearance,
                                                                          board_->classOf(net).clearance),
                    board_->limits.clearance);
  }
  return clearance(track, other, layer);
}

Coord Rules::trackKeepAway(int net, Coord width, int layer, const Item& obstacle) const {
  return beyond(clearance({ItemKind::track, none, net, layerBit(layer), {}}, obstacle), width);
}

Coord Rules::viaKeepAway(int net, const ViaType& type, const Item& obstacle) const {
  Item probe{ItemKind::via, none, net, type.layers(), {}, type.kind};
  const Coord forCopper = beyond(clearance(probe, obstacle), type.diameter);
  probe.kind = ItemKind::viaHole;
  return type.drill == 0 ? forCopper : std::max(forCopper, beyond(clearance(probe, obstacle), type.drill));
}

Coord Rules::viaPitch(int net, const ViaType& type, int otherNet, const ViaType& otherType) const {
  Item other{ItemKind::via, none, otherNet, otherType.layers(), {}, otherType.kind};
  const Coord fromCopper = beyond(viaKeepAway(net, type, other), otherType.diameter);
  other.kind = ItemKind::viaHole;
  return std::max({Coord{0}, fromCopper,
                   otherType.drill == 0 ? 0 : beyond(viaKeepAway(net, type, other), otherType.drill)});
}

}  // namespace tollway::pcb
