// The members of `Rules` that concern one item: its sizes, and whether it is allowed at all.

#include "engine/board/rules/rule_book.hpp"

#include "engine/board/rules/necks.hpp"

namespace tollway::pcb {
namespace {

/// Where no rule gives a range, a pair counts as coupled up to a tenth beyond its gap, or this.
constexpr Coord pairGapSlack = 10 * geo::micrometre;
/// An assertion is no range, so sizes that keep it are searched for in these steps, up to this much more.
constexpr Coord assertionStep = 10 * geo::micrometre;
constexpr Coord assertionReach = 3 * geo::millimetre;
/// A rule on a via's size may ask about that size, so sizing is repeated.
constexpr int viaSizingRounds = 3;

/// The sizes that every rule which may apply allows. The board's minimum holds unless a rule that surely
/// applies gives its own.
SizeRange sizeUnderRules(const Rules& rules, ConstraintKind kind, const Item& item, SizeRange range) {
  if (rules.has(kind)) {
    const LayerId layer = std::has_single_bit(item.layers) ? firstLayer(item.layers) : noLayer;
    const MergedConstraint merged = rules.valueOf(kind, item, nullptr, layer);
    range.severity = merged.severity;
    range.preferred = merged.preferred.value_or(range.preferred);
    range.min = merged.ignored() ? std::min(range.min, merged.minOr(range.min)) : merged.minOr(range.min);
    if (!merged.ignored()) range.max = merged.max.value_or(range.max);
  }
  range.preferred = std::max(std::min(range.preferred, range.max), range.min);
  return range;
}

/// The least width from `width` up that breaks no assertion; `width` itself if there is none.
Coord assertedWidth(const Rules& rules, Item track, Coord width) {
  for (Coord more = 0; more <= assertionReach; more += assertionStep) {
    track.width = std::max<Coord>(1, more == 0 ? width : width / assertionStep * assertionStep + more);
    if (rules.brokenAssertions(track).empty()) return more == 0 ? width : track.width;
  }
  return width;
}

ViaType sizedVia(const Rules& rules, BoardNetId net, ViaType type, AreaMask areas) {
  for (int round = 0; round < viaSizingRounds; ++round) {
    const ViaType before = type;
    const Item via = viaAnywhere(net, type, areas);
    const auto sized = [&](ConstraintKind kind, const SizeRange& allowed, Coord size) {
      return round == 0 ? sizeUnderRules(rules, kind, via, {allowed.min, size}).preferred
                        : std::max(size, allowed.min);
    };
    type.drill = sized(ConstraintKind::holeSize, rules.viaDrill(via), type.drill);
    type.diameter = std::max(sized(ConstraintKind::viaDiameter, rules.viaDiameter(via), type.diameter),
                             type.drill + 2 * rules.annularWidth(via));
    if (type == before) break;
  }
  if (!rules.has(ConstraintKind::assertion)) return type;
  for (ViaType grown = type; grown.diameter <= type.diameter + assertionReach;
       grown.diameter += assertionStep)
    if (rules.brokenAssertions(viaAnywhere(net, grown, areas)).empty()) return grown;
  return type;
}

bool isWithin(Coord size, const SizeRange& range) {
  return range.severity == Severity::ignore || (size >= range.min && size <= range.max);
}

}  // namespace

SizeRange Rules::trackWidth(BoardNetId net, LayerId layer, AreaMask areas) const {
  return trackWidth(trackAnywhere(net, layerBit(layer), areas));
}

SizeRange Rules::trackWidth(const Item& track) const {
  SizeRange range = sizeUnderRules(*this, ConstraintKind::trackWidth, track,
                                   {board_->limits.trackWidth, board_->classOf(track.net).width});
  if (track.net != noNet && board_->nets[track.net].width > 0)
    range.preferred = std::max(std::min(board_->nets[track.net].width, range.max), range.min);
  if (track.width > 0) return range;
  if (board_->limits.connectionWidth > 0 || has(ConstraintKind::connectionWidth)) {
    // A track is itself a connection. Where a neck is only a warning, it may still neck down to get through.
    const MergedConstraint neck =
        valueOf(ConstraintKind::connectionWidth, track, nullptr, firstLayer(track.layers));
    const Severity severity = severityOfNeck(*board_, neck.severity);
    const Coord width = std::min(neck.minOr(board_->limits.connectionWidth), range.max);
    if (severity != Severity::ignore) range.preferred = std::max(range.preferred, width);
    if (severity == Severity::error) range.min = std::max(range.min, width);
  }
  range.preferred = std::max(range.preferred, range.min);
  if (has(ConstraintKind::assertion)) {
    range.min = assertedWidth(*this, track, range.min);
    range.preferred = assertedWidth(*this, track, std::max(range.preferred, range.min));
  }
  return range;
}

LayerMask Rules::trackLayers(BoardNetId net, AreaMask areas) const {
  LayerMask allowed = 0;
  for (LayerId layer = 0; layer < board_->layerCount(); ++layer)
    if (board_->layers[layer].routable &&
        !disallows(trackAnywhere(net, layerBit(layer), areas, trackWidth(net, layer, areas).preferred)))
      allowed |= layerBit(layer);
  return allowed & board_->classOf(net).layers;
}

SizeRange Rules::viaDiameter(const Item& via) const {
  const BoardLimits& limits = board_->limits;
  Coord least = limits.viaDiameter;
  if (via.viaKind == ViaKind::micro) {  // KiCad takes a class's micro via for the smallest allowed
    const Coord ofClass = board_->classOf(via.net).microViaDiameter;
    least = ofClass > 0 ? ofClass : limits.microViaDiameter;
  }
  return sizeUnderRules(*this, ConstraintKind::viaDiameter, via, {least});
}

SizeRange Rules::viaDrill(const Item& via) const {
  const BoardLimits& limits = board_->limits;
  return sizeUnderRules(*this, ConstraintKind::holeSize, via,
                        {via.viaKind == ViaKind::micro ? limits.microViaDrill : limits.viaDrill});
}

SizeRange Rules::viaRing(const Item& via) const {
  return sizeUnderRules(*this, ConstraintKind::annularWidth, via, {board_->limits.annularWidth});
}

bool Rules::hasLegalSize(const Item& item) const {
  if (item.kind == ItemKind::track) return isWithin(item.width, trackWidth(item));
  if (item.kind != ItemKind::via) return true;
  return isWithin(item.width, viaDiameter(item)) &&
         (item.drill == 0 ||
          (isWithin(item.drill, viaDrill(item)) && isWithin((item.width - item.drill) / 2, viaRing(item))));
}

std::vector<ViaType> Rules::viaTypes(BoardNetId net, AreaMask areas) const {
  std::vector<ViaType> types;
  for (ViaType type : board_->classOf(net).vias) {
    if (type.top >= type.bottom) continue;
    if (type.padstack == none)
      type = sizedVia(*this, net, type, areas);  // a named padstack has one size only
    if (!disallows(viaAnywhere(net, type, areas))) types.push_back(type);
  }
  return types;
}

ViaType Rules::smallestVia(BoardNetId net, ViaType type, const FabLimits& fab, AreaMask areas) const {
  if (type.padstack != none) return type;
  Item via = viaAnywhere(net, type, areas);
  via.width = via.drill = 0;  // not yet known
  ViaType small = type;
  small.drill = std::min(type.drill, std::max(viaDrill(via).min, fab.minDrill));
  const Coord ring = std::max(annularWidth(via), fab.minRing);
  small.diameter = std::min(type.diameter, std::max(viaDiameter(via).min, small.drill + 2 * ring));
  return book_ && disallows(viaAnywhere(net, small, areas)) ? type : small;
}

std::optional<Severity> Rules::prohibition(const Item& item) const {
  if (item.isHole()) return {};
  if (item.kind == ItemKind::via && ((item.viaKind == ViaKind::blindOrBuried && !board_->limits.blindVias) ||
                                     (item.viaKind == ViaKind::micro && !board_->limits.microVias)))
    return Severity::byKind;
  if (!book_) return {};
  const auto under = [&](ConstraintKind kind) -> std::optional<Severity> {
    const MergedConstraint merged = valueOf(kind, item, nullptr, noLayer);
    if (merged.rule == none || merged.ignored()) return {};
    if (item.shape.core.empty() && !merged.sure && !(item.isWiring() && item.areas)) return {};
    return merged.severity;
  };
  return std::max(under(disallowKindFor(item)),
                  item.kind == ItemKind::via ? under(ConstraintKind::disallowHole) : std::nullopt);
}

bool Rules::disallows(const Item& item, AreaMask areas) const {
  if (areas && item.shape.core.empty()) {
    Item located = item;
    located.areas = areas;
    return disallows(located);
  }
  return prohibition(item) || !brokenAssertions(item).empty();
}

std::vector<int> Rules::brokenAssertions(const Item& item) const {
  if (!has(ConstraintKind::assertion) || !item.isWiring() || item.isHole()) return {};
  return book_->brokenAssertions(item);
}

Coord Rules::pairWidth(const Pair& pair, LayerId layer) const {
  const NetClass& netClass = board_->classOf(pair.positive);
  const SizeRange single = trackWidth(pair.positive, layer);
  if (netClass.pairWidth == 0 || board_->nets[pair.positive].width > 0) return single.preferred;
  const SizeRange paired =
      sizeUnderRules(*this, ConstraintKind::trackWidth, trackAnywhere(pair.positive, layerBit(layer)),
                     {board_->limits.trackWidth, netClass.pairWidth});
  return std::max(paired.preferred, single.min);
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

}  // namespace tollway::pcb
